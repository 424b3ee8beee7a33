; error 4: point
(define-record-type point :point (make-point x) (x integer point-x))
(define (main)
  (display (make-point 1)))
