; error 4: static
(define table (make-vector 4 0))
(define (main)
  (deallocate table)
  0)
