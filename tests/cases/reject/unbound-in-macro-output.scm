; error 6: helper
(define-syntax assist
  (lambda (form rename compare)
    (list (rename 'helper) (cadr form))))
(define (main)
  (assist 1))
