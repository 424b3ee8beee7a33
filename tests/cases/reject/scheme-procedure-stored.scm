; error 3: a Scheme procedure
(define helpers (vector map))
(define (main) ((vector-ref helpers 0) 1 2))
