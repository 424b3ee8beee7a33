; warning 17: ambiguous
; A bare name that is not in scope finds the record of a package that is opened before any other.
(define-structure lists (export make-node node-n)
  (open prescheme ps-record-types)
  (begin (define-record-type node :node (make-node n) (n integer node-n))))
(define-structure trees (export make-tree tree-size :node)
  (open prescheme ps-record-types)
  (begin (define-record-type node :node (make-tree size) (size float tree-size))))
(define-structure forest (export planted)
  (open prescheme ps-syntax trees)
  (begin (define (planted) (tree-size (the node (make-tree 0.5))))))
(define-structure main (export main)
  (open prescheme ps-syntax ps-display lists forest)
  (begin
    (define (main)
      (display (planted))
      (display (node-n (the node (make-node 3))))
      (newline)
      0)))
