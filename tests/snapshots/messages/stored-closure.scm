(define *handler*)

(define (install! amount)
  (set! *handler* (lambda (x) (+ x amount))))
