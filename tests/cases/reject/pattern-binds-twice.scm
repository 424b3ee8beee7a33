; error 4: twice
(define-data-type pair (pair (a integer) (b integer)))
(define (main)
  (match (pair 1 2) ((pair x x) x)))
