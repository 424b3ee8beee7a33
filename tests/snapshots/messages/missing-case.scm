(define (depth x)
  (match x
    ((some (some _)) 2)
    ((none) 0)))
