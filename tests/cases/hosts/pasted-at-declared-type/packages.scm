; compiled only: it calls C
; An external has its declared type as an operand of another, whatever type C gives its text.
(define-structure main (export main)
  (open prescheme ps-syntax ps-display)
  (begin
    (c-include "host.h")
    (define flag (external "WIDE_FLAG" boolean))
    (define letter (external "WIDE_LETTER" char))
    (define three (external "THREE" float))
    (define scale (external "scale" float))
    (define flag-byte (external "flag_byte" (=> (boolean) integer)))
    (define code-of (external "code_of" (=> (char) integer)))
    (define halve (external "HALVE" (=> (float) float)))
    (define double! (external "DOUBLE_IN_PLACE" (=> (float) unit)))

    (define (show x)
      (display x)
      (newline))

    (define (main)
      (show (flag-byte flag))
      (show (code-of letter))
      (show (halve three))
      (double! scale)
      (show scale)
      0)))
