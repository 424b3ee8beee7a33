; error 2: the C library
(define (size-t x) (+ x 1))
