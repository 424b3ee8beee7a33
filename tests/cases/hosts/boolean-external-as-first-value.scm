; compiled only: it calls C
; A boolean external is true when it is not zero, also as a variable's first value.
(define wide? (external "(1 << 8)" boolean))
(define *wide?* wide?)
(define (main) (display wide?) (display *wide?*) (set! *wide?* #f) (newline) 0)
