; error 4: does not bind `n`
(define (main argc argv)
  (match (some argc)
    ((or (some n) (none)) n)))
