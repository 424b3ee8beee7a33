;; `unused` goes with what computes it, and `limit` never changes.
(define (f n)
  (let loop ((i 0) (unused 1) (limit n))
    (if (< i limit) (loop (+ i 1) (* unused 2) limit) i)))
