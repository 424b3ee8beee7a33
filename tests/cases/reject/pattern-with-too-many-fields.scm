; error 3: some
(define (main)
  (match (some 1) ((some a b) a) (_ 0)))
