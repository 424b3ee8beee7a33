; error 2: nowhere
(define (never-called) (nowhere))
(define (main) 0)
