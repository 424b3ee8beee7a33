; One literal is one string, whether or not the C compiler merges equal literals.
(define *last* (null-pointer))
(define (main)
  (let ((s "abc")) (set! *last* s) (display (eq? *last* s)) (newline) 0))
