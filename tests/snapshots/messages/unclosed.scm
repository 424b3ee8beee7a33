(define (first n)
  (+ n 1)

(define (second n)
  (+ n 2))
