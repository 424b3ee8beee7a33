; error 3: collect
(define (main)
  (car (cons 1 2)))
