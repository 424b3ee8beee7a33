; warning 5: binds `op-add` afresh
(define op-add 0)
(define op-sub 1)
(define (main)
  (display (match op-sub (op-add 1) (op-sub 2)))
  0)
