; error 3: integer
(define-record-type point :point (make-point x) (x integer point-x))
(define origin (make-point "zero"))
(define (main) (point-x origin))
