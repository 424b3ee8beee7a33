;; A local procedure that nothing calls has no say in the type of the body.
(define (large? n)
  (define (unused x) 5)
  (define (spin x) (if (= x 0) "done" (spin (- x 1))))
  (> n 100))

(define (main argc argv)
  (display (large? argc))
  (newline)
  0)
