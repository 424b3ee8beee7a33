; error 2|3: rest
(define (count . items) 0)
(define (main) (count 1 2))
