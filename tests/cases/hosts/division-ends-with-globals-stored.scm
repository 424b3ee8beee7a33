; compiled only: it calls C
; A zero divisor ends the program as error does, with the globals up to date.
(define atexit (external "atexit" (=> ((=> () unit)) int)))
(define *n* 0)
(define (report) (display *n*) (newline) (force-output (current-output-port)) (unspecific))
(define (main)
  (atexit report)
  (let loop ((i 5) (t 0))
    (set! *n* (+ *n* 1))
    (if (< i -5) t (loop (- i 1) (+ t (quotient 100 i))))))
