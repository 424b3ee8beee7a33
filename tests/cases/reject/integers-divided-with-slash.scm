; error 3: float
(define (main argc argv)
  (/ argc 2))
