(define-struct vec2 (x float) (y float))

(define (main)
  (let ((v (make-vec2 0.0 0.0)))
    (cast (^ vec2) 4096)
    (cast integer "text")
    (cast address v)
    (eq? v v)))
