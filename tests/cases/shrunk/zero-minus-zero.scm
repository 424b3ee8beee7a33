;; Each of these is 0.0. gcc 12 gives -0.0 if the C has it as one expression.
(define (show x) (display x) (newline))

(define (main argc argv)
  (show (fl- 0.0 (inexact (- argc 1))))
  (show (fl- 0.0 (abs (sqrt (inexact (- argc 1))))))
  (show (fl+ 0.0 (fl/ (inexact (- argc 1)) -1.0)))
  0)
