(define (inner) 10)
