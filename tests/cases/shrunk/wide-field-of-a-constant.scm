; With 32-bit words this narrows a constant, which clang warns of unless there is a cast.
(define (main)
  (display (option-value-or (the (option u64) (some -70000)) 0))
  0)
