; warning 4: leaves C's `errno` as it is
; compiled only: it uses externals
(c-include "<errno.h>")
(define (clear!) (set! errno 0))
(define errno (external "errno" int))
(define errno-place (external "&errno" (^ int)))
(define (main)
  (vector-set! errno-place 0 7)
  (clear!)
  (display (vector-ref errno-place 0))
  0)
