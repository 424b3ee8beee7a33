; The status is 0 when main has no integer result.
(define *done* #f)
(define (main)
  (display "ran\n")
  (set! *done* #t))
