; error 3: let
(define (main)
  (let (x 1) x))
