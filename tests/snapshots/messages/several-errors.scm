(define (first n) (+ n #t))
(define (second n) (string-length (* n 2)))
(define (third n) (if (+ n 1) 1 2))
