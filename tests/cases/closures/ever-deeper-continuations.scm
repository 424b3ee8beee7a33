; warning 3: takes stack
(define (sum n k)
  (if (= n 0) (k 0) (sum (- n 1) (lambda (total) (k (+ total n))))))
(define (main argc argv)
  (display (sum (* argc 100) (lambda (total) total)))
  0)
