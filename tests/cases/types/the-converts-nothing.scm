; warning 3: converts nothing
(define (main)
  (display (the u32 -1))
  (newline)
  0)
