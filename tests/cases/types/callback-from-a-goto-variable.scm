; compiled only: it calls C
; C must get a function pointer, not the procedure's jump-table number.
(define each (external "each" (=> (integer (=> (int) boolean)) integer)))
(define *k* even?)
(define (spin n) (if (<= n 0) #t (goto *k* (- n 1))))
(define (main) (set! *k* spin) (spin 5) (display (each 3 *k*)) (newline) 0)
