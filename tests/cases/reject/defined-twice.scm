; error 3: limit
(define limit 1)
(define limit 2)
(define (main) limit)
