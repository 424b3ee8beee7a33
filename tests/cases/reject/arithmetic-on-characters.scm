; error 2|4: char
(define (square x) (* x x))
(define (main)
  (square #\a)
  0)
