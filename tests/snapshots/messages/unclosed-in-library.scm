(define-library (shapes)
  (export area side)
  (import (scheme base))
  (begin
    (define (side n)
      (* n 2)

    (define (area n)
      (+ (side n) #t))))
