; Nobody uses the result of walk, so its arms need not agree.
(define (walk n)
  (cond ((= n 0) (newline))
        ((= n 1) #t)
        (else (display n) (walk (- n 1)))))
(define (main) (walk 3) (newline) 0)
