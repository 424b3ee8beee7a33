; A field is read from a value that is built in the same expression, inside arithmetic.
(define total 0)
(define (add n)
  (set! total (+ total n))
  (+ (option-value-or (the (option s8) (some (- n 70000))) 0) total))
(define (main argc argv)
  (display (add argc))
  (newline)
  0)
