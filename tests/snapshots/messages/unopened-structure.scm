(define-structure main (export main)
  (open prescheme)
  (begin
    (define (main) (word-ref null-address))))
