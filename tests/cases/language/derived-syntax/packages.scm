; The forms of ps-syntax, from a structure that opens it.
(define-structure main (export main)
  (open prescheme ps-syntax ps-display)
  (files main))
