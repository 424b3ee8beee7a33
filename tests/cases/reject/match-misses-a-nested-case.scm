; error 3: (some (none))
(define (depth x)
  (match x ((some (some _)) 2) ((none) 0)))
(define (main) (depth (none)))
