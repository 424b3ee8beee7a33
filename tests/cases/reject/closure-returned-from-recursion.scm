; error 3: cannot be returned
(define (nested n)
  (if (= n 0) (lambda () n) (nested (- n 1))))
(define (main argc argv)
  ((nested argc)))
