;; The chain stops at the test of another value.
(define (f n m)
  (cond ((= n 1) 10) ((= n 2) 20) ((= n 5) 50) ((= m 7) 70) (else 0)))
