; error 3: the C library
(define (root x) (sqrt x))
(define (y1 x) (+ x 1))
