; A NaN that the top level makes keeps its sign, in static data and in code.
(define positive (f32-bits->flonum #x7fc00000))
(define negative (f32-bits->flonum #xffc00000))
(define both (f64vector positive negative))

(define (show x) (display (logical-shift-right (flonum->f32-bits x) 20)) (display " "))

(define (main argc argv)
  (show positive)
  (show negative)
  (show (vector-ref both (- argc 1)))
  (show (vector-ref both argc))
  0)
