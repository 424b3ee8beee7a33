(define (repeat n visit)
  (when (> n 0)
    (repeat (- n 1) visit)
    (visit n)))

(define (main argc argv)
  (let ((total 0))
    (repeat 10 (lambda (i) (set! total (+ total (* i argc)))))
    total))
