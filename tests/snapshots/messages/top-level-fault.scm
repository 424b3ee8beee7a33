(define (share n) (quotient 100 n))
(define each (share 0))
