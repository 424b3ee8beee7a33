; error 3: arms of this conditional
(define (walk n)
  (cond ((= n 0) (newline)) ((= n 1) #t) (else (walk (- n 1)))))
(define (show-result f) (display (f 3)))
(define (main) (show-result (lambda (n) (walk n))))
