;; The loop carries a tag and an integer, and builds no option.
(define (f items n)
  (do ((i 0 (+ i 1))
       (best (none) (some (max (vector-ref items i) (option-value-or best 0)))))
      ((= i n) (option-value-or best -1))))
