; compiled only: it calls C
; The field is declared as float (*)(float).
(define-record-type ops :ops (make-ops scale) (scale (=> (f32) f32) ops-scale))
(define use (external "use" (=> (ops) float)))
(define (half x) (* x 0.5))
(define (main) (display (use (make-ops half))) (newline) 0)
