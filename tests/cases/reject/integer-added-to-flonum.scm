; error 3: float
(define (main argc argv)
  (exact (+ argc 0.5)))
