; `while`, `option-let*`, `result-let*` and `enumerand->string`.
(define (show value) (display value) (display " "))
(define-enumeration op (add sub jump-if-zero))

(define (digits n)
  (let ((count 0))
    (while (> n 0)
      (set! n (quotient n 10))
      (set! count (+ count 1)))
    count))

(define (sum-of-texts a b)
  (option-let* ((x (string->number a))
                (y (begin (show "second") (string->number b))))
    (define sum (+ x y))
    (some (inexact sum))))

(define (divide a b) (if (= b 0) (err "zero") (ok (quotient a b))))

(define (divide-twice a b c)
  (match (result-let* ((once (divide a b)) (twice (divide once c))) (ok (> twice 1)))
    ((ok large?) (show large?))
    ((err why) (show why))))

(define early (enumerand->string (digits 10) op))

(define (main argc argv)
  (show (digits 12345)) (show (digits 0))
  (show (option-value-or (sum-of-texts "1" "2") -1.0))
  (show (option-value-or (sum-of-texts "x" "2") -1.0))
  (show (option-value-or (sum-of-texts "1" "y") -1.0))
  (divide-twice 12 2 3) (divide-twice 12 0 3) (divide-twice 12 2 0)
  (show early) (show (enumerand->string argc op))
  (show (enumerand->string (enum errors file-not-found) errors))
  (newline)
  (show (enumerand->string (+ argc 2) op))
  0)
