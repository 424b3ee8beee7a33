; compiled only: it calls C
;;; A struct stands for a header's own, by value as well as by pointer.

(c-include "from-a-header.h")

(define-struct vec2 (x float) (y float))
(define-struct quotient-and-remainder (quotient int) (remainder int))

(define scale (external "scale" (=> (vec2 float) vec2)))
(define flip! (external "flip" (=> ((^ vec2)) unit)))
(define divide (external "div" (=> (int int) quotient-and-remainder)))

(define (main)
  (let-storage ((v vec2))
    (set! (deref v) (scale (make-vec2 1.0 2.0) 1.5))
    (flip! v)
    (display (vec2-x (deref v)))
    (display " ")
    (display (vec2-y (scale (zero-of vec2) 2.0)))
    (display " ")
    (display (quotient-and-remainder-remainder (divide 17 5)))
    (newline)
    0))
