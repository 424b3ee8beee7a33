; error 2|5: promised
(define-structure tools (export promised) (open prescheme))
(define-structure main (export main)
  (open prescheme tools)
  (begin (define (main) (promised))))
