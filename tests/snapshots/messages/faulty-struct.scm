(define-struct point (x integer) (y))

(define (main) (point-x (make-point 1 2)))
