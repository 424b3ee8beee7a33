;;; Reads the arguments.

(define (number-between low high text)
  (match (string->number text)
    ((some n) (if (<= low n high) n (error "out of range:" n)))
    ((none) (error "an argument is not a number"))))

(define (main argc argv)
  (case argc
    ((1)
     (call-with-values this-month print-month)
     0)
    ((3)
     (print-month (number-between 1902 2037 (vector-ref argv 1))
                  (number-between 1 12 (vector-ref argv 2)))
     0)
    (else
     (display "usage: calendar [YEAR MONTH]\n" (current-error-port))
     2)))
