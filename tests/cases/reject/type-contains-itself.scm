; error 2: itself
(define-data-type chain (end) (link (item integer) (rest chain)))
(define (main) (match (end) ((end) 0) (_ 1)))
