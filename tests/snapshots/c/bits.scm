(define (add-or-widen a b)
  (match (checked+ a b)
    ((some sum) sum)
    ((none) (flonum->bits (+ (inexact a) (inexact b))))))

(define (mix word)
  (wrap s32 (+ (rotate-left word 13) (bit-count word))))
