;;; Optional children, a result of three words, and leaves that cost no call.

(define-data-type form
  (constant (n integer))
  (negation (operand node))
  (sum (left node) (right node))
  (division (left node) (right node))
  (choice (test node) (then node) (otherwise (option node))))

(define-record-type node :node
  (make-node form)
  (form form node-form))

(define-data-type failure (no-arm) (by-zero (dividend integer) (depth integer)))

(define (evaluate node depth)
  (match (node-form node)
    ((constant n) (ok n))
    ((negation operand) (result-let* ((n (evaluate operand (+ depth 1)))) (ok (- n))))
    ((sum left right)
     (result-let* ((a (evaluate left (+ depth 1)))
                   (b (evaluate right (+ depth 1))))
       (ok (+ a b))))
    ((division left right)
     (result-let* ((a (evaluate left (+ depth 1)))
                   (b (evaluate right (+ depth 1))))
       (if (= b 0) (err (by-zero a depth)) (ok (quotient a b)))))
    ((choice test then otherwise)
     (result-let* ((n (evaluate test (+ depth 1))))
       (match (if (= n 0) otherwise (some then))
         ((some arm) (evaluate arm depth))
         ((none) (err (no-arm))))))))

(define tree (make-node (choice (make-node (constant 1)) (make-node (constant 2)) (none))))

(define (main)
  (match (evaluate tree 0) ((ok n) n) ((err _) 1)))
