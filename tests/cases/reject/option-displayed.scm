; error 2: (option integer)
(define (main) (display (some 1)) 0)
