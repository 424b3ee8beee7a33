; error 3: each field has a type
(import (scheme base))
(define-record-type point (make-point x) point? (x point-x))
(define (main) (point-x (make-point 1)))
