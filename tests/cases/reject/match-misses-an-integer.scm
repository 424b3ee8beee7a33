; error 3: (some
(define (main argc argv)
  (match (some argc) ((some 0) 1) ((some 1) 0) ((none) 2)))
