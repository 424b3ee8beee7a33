; error 2: (scheme bass)
(import (scheme bass))
(define (main) 0)
