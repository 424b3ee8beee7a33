; error 4|5: light
(define-data-type light (red) (green))
(define (main argc argv)
  (match (some argc)
    ((red) 0) ((green) 1)))
