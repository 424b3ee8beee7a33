; error 5: circle
(define-record-type point :point (make-point x) (x integer point-x))
(define-record-type circle :circle (make-circle r) (r integer circle-r))
(define (main)
  (point-x (make-circle 1)))
