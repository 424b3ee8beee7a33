; error 3: called
(define (main argc argv)
  (argc 1))
