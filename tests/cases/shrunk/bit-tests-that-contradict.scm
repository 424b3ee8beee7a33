;; gcc warns of these two tests if they stand in one condition.
(define flags (make-vector 4 0))

(define (main argc argv)
  (vector-set! flags argc 2)
  (newline)
  (when (and (= (bitwise-and (vector-ref flags 3) 3) 0)
             (not (= (bitwise-and (vector-ref flags 3) 2) 0)))
    (display "impossible"))
  0)
