;; Each constructor gets its own store, but the call after it is not copied.
(define (f options n)
  (vector-set! options 0 (if (> n 0) (some n) (none)))
  (f options (- n 1))
  n)
