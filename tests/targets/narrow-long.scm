; Where `long` has 32 bits and a word 64, arithmetic on what C returns is still done in words.
(c-import "<stdlib.h>" labs strtol)

(define (main argc argv)
  (display (* 1000 (shift-left argc 32)))
  (display " ")
  (display (* (labs -4) (strtol "2000000000" (null-pointer) 10)))
  (newline)
  0)
