; `write` and `display`, which show a record as its discloser asks.

; Replaces the records inside a value by what they disclose. No record has a discloser until
; `records.scm` is loaded, which then sets this.
(define *disclose* values)

(define (set-disclose! disclose)
  (set! *disclose* disclose))

(define (write value . port) (apply %write (*disclose* value) port))
(define (display value . port) (apply %display (*disclose* value) port))
