; warning 7: unreachable
(define (main argc argv)
  (display
   (match (some argc)
     ((some _) "some")
     ((none) "none")
     ((some 1) "one")))
  (newline)
  0)
