; The `node` in the macro is lib's, not that of the package which uses it.
(define-structure lib (export (with-node :syntax))
  (open prescheme ps-record-types ps-syntax)
  (begin
    (define-record-type node :node (make-node v) (v integer node-v))
    (define-syntax with-node (syntax-rules () ((_ x) (node-v (the node (make-node x))))))))
(define-structure main (export main)
  (open prescheme ps-record-types ps-display lib)
  (begin
    (define-record-type node :node (make-node name) (name (^ char) node-name))
    (define (main) (display (with-node 3)) (display (node-name (make-node "x"))) (newline) 0)))
