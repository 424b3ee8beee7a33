; error 3|6: amount
(define *adder*)
(define (make-adder amount) (lambda (x) (+ x amount)))
(define (main argc argv)
  (do ((i 0 (+ i 1))) ((= i argc) (*adder* 1))
    (set! *adder* (make-adder i))))
