; Each line is a constant that differs between words of 32 and of 64 bits.
(define (show value) (display value) (newline))

(define (main)
  (show (logical-shift-right -1 60))
  (show (logical-shift-right -1 4))
  (show (exact 1e10))
  (show (integer->unsigned -1))
  (show (inexact (integer->unsigned -1)))
  (show (+ (option-value-or (the (option u32) (some -70000)) 0) 5))
  0)
