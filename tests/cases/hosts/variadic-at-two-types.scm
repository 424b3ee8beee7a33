; compiled only: it calls C
; One variadic function may be bound at two types.
(define open-2 (external "open" (=> ((^ char) int) int)))
(define open-3 (external "open" (=> ((^ char) int int) int)))
(define (main) (display (open-2 "absent" 0)) (display " ") (display (open-3 "absent" 0 0)) (newline) 0)
