(define (sum-to n)
  (do ((i 1 (+ i 1))
       (sum 0 (+ sum i)))
      ((> i n) sum)))
