; A closure that is only called may be one of several.
(define (apply-to-five f) (f 5))

(define (main argc argv)
  (let* ((step (* argc 3))
         (f (if (= argc 1) (lambda (x) (+ x step)) (lambda (x) (- x step)))))
    (display (f 1))
    (display (apply-to-five f))
    (display ((if (= argc 2) (lambda () step) (lambda () (+ argc 1)))))
    (newline)
    0))
