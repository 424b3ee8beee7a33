; compiled only: it is driven by C
; Loops that call nothing see what a signal handler writes, directly or through an export.
(define-structure main (export main *stop?* *limit* note-tick!)
  (open prescheme ps-memory)
  (begin
    (define start-timer (external "start_timer" (=> (integer) unit)))

    (define *stop?* #f)
    (define *limit* null-address)
    (define *ticks* 0)
    (define *count* 0)
    (define *top* null-address)

    (define (note-tick!) (set! *ticks* (+ *ticks* 1)))

    (define handlers (make-vector 2 0))
    (define (continue)
      (set! *count* (+ *count* 1))
      (if *stop?*
          (begin (set! *stop?* #f) "dispatch loop")
          ((vector-ref handlers (bitwise-and *count* 1)))))
    (vector-set! handlers 0 (lambda () (set! *count* (+ *count* 2)) (continue)))
    (vector-set! handlers 1 (lambda () (set! *count* (+ *count* 4)) (continue)))

    (define (await-ticks)
      (if (< *ticks* 3)
          (await-ticks)
          (begin (set! *ticks* (- *ticks* 3)) "counter")))

    ;; The handler makes the limit the highest address of all.
    (define (await-limit)
      (set! *top* (integer->address (+ 64 (bitwise-and (address->integer *top*) 255))))
      (if (address< *top* *limit*)
          (begin (set! *limit* null-address) "limit")
          (await-limit)))

    (define (report what)
      (start-timer -1)
      (write-string what (current-output-port))
      (newline (current-output-port)))

    (define (main)
      (start-timer 0)
      (report (continue))
      (start-timer 1)
      (report (await-ticks))
      (start-timer 2)
      (report (await-limit))
      0)))

; not on wasi windows: it uses the signals of POSIX
