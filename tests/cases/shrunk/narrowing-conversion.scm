; An integer does not survive a trip through a character, so the trip cannot be folded away.
(define unknown-zero 0)

(define (main argc argv)
  (set! unknown-zero (- argc 1))
  (display (char->ascii (ascii->char (+ 511 unknown-zero))))
  (newline)
  0)
