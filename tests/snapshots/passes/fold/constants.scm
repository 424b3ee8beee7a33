;; Constants are worked out, added amounts are joined, and a negated test swaps its arms.
(define (f n)
  (let ((large? (not (< n (* 6 7)))))
    (if large? (- (+ n 10) 3) (* n 1))))
