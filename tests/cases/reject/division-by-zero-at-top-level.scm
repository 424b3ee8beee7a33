; error 2|3: zero
(define (share n) (quotient 100 n))
(define each (share 0))
(define (main) each)
