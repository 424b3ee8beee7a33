; error 4: continuation
(import (scheme base))
(define (main)
  (call/cc (lambda (k) 0)))
