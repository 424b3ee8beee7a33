; error 2|4: symbol
(define colour 'red)
(define (main argc argv)
  (if (eq? colour (if (= argc 1) 'red 'green)) 0 1))
