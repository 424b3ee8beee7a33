; error 3: closure that captures `n`
(define *kept* (lambda () 0))
(define (keep! n) (set! *kept* (lambda () n)))
(define (main)
  (keep! 1)
  (+ 1 "two"))
