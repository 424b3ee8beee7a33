; error 2: quotient
(define (main) (/ 10 2))
