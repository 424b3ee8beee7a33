; error 4: goto
(define (step n) n)
(define (main)
  (let ((n (goto step 1))) n))
