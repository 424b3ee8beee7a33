;; Each constructor gets its own test of the tag, for folding to decide.
(define (f n)
  (match (if (> n 0) (some (* n 2)) (none))
    ((some twice) (+ twice 1))
    ((none) n)))
