; error 4: value
(define (two) (values 1 2))
(define (main)
  (receive (a b c) (two) a))
