; error 3: parenthes
(define (main)
  0))
