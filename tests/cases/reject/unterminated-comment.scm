; error 3: comment
(define (main) 0)
#| never closed
