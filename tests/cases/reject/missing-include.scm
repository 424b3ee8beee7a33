; error 2: absent.scm
(include "absent.scm")
(define (main) 0)
