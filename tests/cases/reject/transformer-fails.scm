; error 5: first
(define-syntax first
  (lambda (form rename compare) (car (cadr form))))
(define (main)
  (first 1))
