; An array whose elements have a parameter's type starts as zeros of that type.
(define-struct (ring t) (next integer) (items (array t 3)))

(define (show value) (display value) (display " "))

(define (main)
  (let-storage ((reals (ring float)) (flags (ring boolean)))
    (set! (deref reals) (make-ring 1))
    (set! (deref flags) (make-ring 2))
    (vector-set! (ring-items (deref reals)) 0 1.5)
    (show (vector-ref (ring-items (deref reals)) 0))
    (show (vector-ref (ring-items (deref reals)) 1))
    (show (if (vector-ref (ring-items (deref flags)) 2) "set" "clear"))
    0))
