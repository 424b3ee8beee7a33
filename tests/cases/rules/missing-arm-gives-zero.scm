; warning 3: arm
(define (main argc argv)
  (display (+ 5 (if (= argc 2) 10)))
  (newline)
  0)
