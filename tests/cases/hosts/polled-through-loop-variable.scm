; compiled only: it calls C
; main tests *ticks* by way of a loop variable, and never assigns it, so it is polled.
(c-include "<signal.h>" "<unistd.h>")
(define signal (external "signal" (=> (int (=> (int) unit)) unit)))
(define alarm (external "alarm" (=> (int) int)))
(define *ticks* 0)
(define (on-alarm n) (set! *ticks* (+ *ticks* 1)))
(define (main)
  (signal (external "SIGALRM" int) on-alarm)
  (alarm 1)
  (do ((seen *ticks* *ticks*)) ((>= seen 1)))
  (display "done") (newline) 0)

; not on wasi windows: it uses the signals of POSIX
