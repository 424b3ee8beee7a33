;;; Events that interrupt a Scheme program.  Signal handlers only note them; the
;;; machine looks whenever it enters a procedure or repeats a loop.

(define-enumeration event
  (break timer collection))

(define-volatile *pending-events* 0)

(define (event-bit event) (shift-left 1 event))

(define (post-event! event)
  (set! *pending-events* (bitwise-ior *pending-events* (event-bit event))))

(define (events-pending?)
  (not (= *pending-events* 0)))

;;; Returns the name of the first pending event, and clears it.

(define (take-event!)
  (let ((first (first-set-bit *pending-events*)))
    (set! *pending-events* (bitwise-and *pending-events* (bitwise-not (event-bit first))))
    (enumerand->string first event)))

(define (pending? event)
  (not (= (bitwise-and *pending-events* (event-bit event)) 0)))

;;; Lets the user stop a primitive that might never finish.

(define (fail-on-break)
  (when (pending? (enum event break))
    (fail "interrupted")
    (unspecific)))

;;; A broken pipe is caught only so that the write fails instead.

(define (note-signal number)
  (cond ((= number (enum signal-number interrupt)) (post-event! (enum event break)))
        ((= number (enum signal-number alarm)) (post-event! (enum event timer))))
  (unspecific))

(define (catch-signals!)
  (catch-signal! (enum signal-number interrupt) note-signal)
  (catch-signal! (enum signal-number alarm) note-signal)
  (catch-signal! (enum signal-number broken-pipe) note-signal))
