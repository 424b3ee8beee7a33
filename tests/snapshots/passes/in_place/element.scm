;; The first element is read where it lies. The second is needed after a store, and so is copied.
(define (f options)
  (let ((sum (option-value-or (vector-ref options 0) 0))
        (second (vector-ref options 1)))
    (vector-set! options 1 (none))
    (+ sum (option-value-or second 0))))
