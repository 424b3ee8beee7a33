(include "inner.scm")
(define (outer) (+ (inner) 1))
