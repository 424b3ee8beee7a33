;; The arms meet only to return, so each returns for itself.
(define (f n)
  (let ((sign (if (< n 0) -1 1)))
    sign))
