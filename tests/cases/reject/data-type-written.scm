; error 4: cannot write
(import (scheme write))
(define (main)
  (write (some 1)))
