; error 4: ps-memory
(define-structure main (export main)
  (open prescheme)
  (begin (define (main) (word-ref (allocate-memory 8)))))
