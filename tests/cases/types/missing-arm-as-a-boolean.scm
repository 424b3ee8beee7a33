; warning 4: in Scheme it counts as true
(define (large? n) (if (> n 9) #t))
(define (main)
  (display (if (large? 1) "true" "false"))
  (newline)
  0)
