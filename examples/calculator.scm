;;; Evaluates each argument as an arithmetic expression.
;;;
;;;   prescheme run examples/calculator.scm -- '2*(3+4)' '1/0'
;;;
;;; Tokens and results are data types.  They are passed by value, so this
;;; program allocates nothing.

(define-data-type token
  (number (value integer))
  (operator (char char))
  (end))

;;; The scanner

(define *rest* (string->slice ""))
(define *token* (end))

(define (current-char)
  (slice-ref *rest* 0))

(define (at-end?)
  (= (slice-length *rest*) 0))

(define (skip-char!)
  (set! *rest* (subslice *rest* 1 (slice-length *rest*))))

(define (scan-number value)
  (match (if (at-end?) (none) (digit-value (current-char)))
    ((some digit)
     (skip-char!)
     (scan-number (+ (* value 10) digit)))
    ((none) (number value))))

(define (scan)
  (cond ((at-end?) (end))
        ((char-numeric? (current-char)) (scan-number 0))
        (else
         (let ((char (current-char)))
           (skip-char!)
           (if (char-whitespace? char) (scan) (operator char))))))

(define (advance!)
  (set! *token* (scan)))

;;; The parser.  Each rule gives (ok integer) or (err string).

(define (factor)
  (let ((token *token*))
    (advance!)
    (match token
      ((number value) (ok value))
      ((operator #\-) (result-let* ((value (factor))) (ok (- value))))
      ((operator #\()
       (result-let* ((value (sum)))
         (match *token*
           ((operator #\)) (advance!) (ok value))
           (_ (err "a parenthesis is not closed")))))
      (_ (err "a number is missing")))))

(define (product)
  (let loop ((so-far (factor)))
    (result-let* ((left so-far))
      (match *token*
        ((operator #\*)
         (advance!)
         (loop (result-let* ((right (factor))) (ok (* left right)))))
        ((operator #\/)
         (advance!)
         (loop (match (factor)
                 ((ok 0) (err "division by zero"))
                 ((ok right) (ok (quotient left right)))
                 (failure failure))))
        (_ so-far)))))

(define (sum)
  (let loop ((so-far (product)))
    (result-let* ((left so-far))
      (define (combine operation)
        (advance!)
        (loop (result-let* ((right (product))) (ok (operation left right)))))
      (match *token*
        ((operator #\+) (combine +))
        ((operator #\-) (combine -))
        (_ so-far)))))

(define (evaluate text)
  (set! *rest* (string->slice text))
  (advance!)
  (result-let* ((value (sum)))
    (match *token*
      ((end) (ok value))
      (_ (err "there is more after the expression")))))

(define (main argc argv)
  (do ((i 1 (+ i 1)))
      ((= i argc) 0)
    (let ((text (vector-ref argv i)))
      (match (evaluate text)
        ((ok value) (format #t "~a = ~d~%" text value))
        ((err message) (format #t "~a: ~a~%" text message))))))
