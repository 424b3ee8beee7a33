;; A small procedure is copied. One that cannot return stays a call, and ends its block.
(define (double n) (+ n n))
(define (fail n) (display n) (error "negative"))
(define (f n) (if (< n 0) (fail n) (double n)))
