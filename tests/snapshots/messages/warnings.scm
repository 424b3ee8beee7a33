(define (spare) 1)

(define (main argc argv)
  (match argc
    (_ (+ 1 (if (= argc 2) 1)))
    (0 0)))
