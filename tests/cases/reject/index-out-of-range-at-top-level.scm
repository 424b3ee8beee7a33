; error 3: 4
(define table (make-vector 4 0))
(vector-set! table 4 1)
(define (main) (vector-ref table 0))
