; error 4|5: boolean
(define *box* (null-pointer))
(define (main)
  (set! *box* (make-vector 1 0))
  (if (vector-ref *box* 0) 1 0))
