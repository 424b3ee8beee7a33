; error 3: amount
(define (adder amount)
  (lambda (x) (+ x amount)))

(define (main argc argv)
  ((adder argc) 1))
