; error 3: garbage collector
; The helper is fine at top level. It is its use in `main` that is refused.
(define (total numbers) (apply + (vector->list numbers)))
(define early (total (vector 1 2)))
(define (main) (total (make-vector 2 early)))
