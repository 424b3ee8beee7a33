; Closures that wrap each other without bound live in their makers' frames.
(define (show n) (display n) (newline) (unspecific))

(define (factorial n k)
  (if (= n 0)
      (k 1)
      (factorial (- n 1) (lambda (product) (k (* n product))))))

(define (fibonacci n k)
  (if (< n 2)
      (k n)
      (fibonacci (- n 1)
                 (lambda (a) (fibonacci (- n 2) (lambda (b) (k (+ a b))))))))

(define (sum-to limit)
  (let loop ((n limit) (k (lambda (sum) sum)))
    (if (= n 0)
        (k 0)
        (loop (- n 1) (lambda (sum) (k (+ sum n)))))))

;; Each closure assigns a variable of its own activation.
(define (counters depth outer)
  (let ((own depth))
    (if (= depth 0)
        (+ (outer) (outer))
        (goto counters (- depth 1)
              (lambda ()
                (set! own (* own 2))
                (+ own (outer)))))))

(define (main)
  (show (factorial 10 (lambda (x) x)))
  (fibonacci 10 show)
  (show (sum-to 100))
  (show (counters 5 (lambda () 0)))
  0)
