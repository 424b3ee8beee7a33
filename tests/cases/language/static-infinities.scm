; Both infinities are constants to every C compiler, in static data and in code.
(define both (f64vector (/ 1.0 0.0) (/ -1.0 0.0)))

(define (main argc argv)
  (display (vector-ref both (- argc 1)))
  (display (vector-ref both argc))
  (display (/ -1.0 0.0))
  0)
