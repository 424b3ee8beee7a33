; error 3: boolean
(define (main argc argv)
  (the boolean argc)
  0)
