; A zero that a test chooses keeps its sign as text.
(define (main argc argv)
  (format #t "~5@a" (if (> argc 0) (- 0.0) 0.0))
  0)
