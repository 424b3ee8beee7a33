; compiled only: it calls C
; A global that a callback writes is read again after an external call.
(define register (external "reg" (=> ((=> (int) unit)) unit)))
(define fire (external "fire" (=> () unit)))
(define *total* 0)
(define (add n) (set! *total* (+ *total* n)))
(define (sub n) (set! *total* (- *total* n)))
(define (main argc argv)
  (register (if (> argc 0) add sub))
  (do ((i 0 (+ i 1))) ((= i 10))
    (set! *total* (+ *total* 1))
    (fire))
  (display *total*) (newline) 0)
