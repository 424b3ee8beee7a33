; compiled only: the interpreter gives another status
; A zero divisor ends the program, even if nothing uses the quotient.
(define (main argc argv)
  (display "before") (newline)
  (quotient 1 (- argc 1))
  (display "after") (newline) 0)
