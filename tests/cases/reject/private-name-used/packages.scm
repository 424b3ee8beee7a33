; error 7: `tools` defines it
(define-structure tools (export tool)
  (open prescheme)
  (begin (define (helper) 1) (define (tool) (helper))))
(define-structure main (export main)
  (open prescheme tools)
  (begin (define (main) (helper))))
