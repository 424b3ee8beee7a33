; The call of `adder` is replaced by its body, so `amount` outlives it.
(define (adder amount)
  (lambda (x) (+ x amount)))

(define (main argc argv)
  ((adder argc) 1))
