; error 2: cannot be returned
(define (adder n) (lambda (x) (+ x n)))
(define makers (make-vector 2 adder))
(define (main argc argv)
  (((vector-ref makers argc) 1) 2))
