;;; The tree that analysis hands to code generation.  Nodes last for one
;;; compilation, during which nothing in the heap moves.

(define-data-type expression
  (literal (value integer))
  (reference (name integer) (meaning meaning))
  (assignment (name integer) (meaning meaning) (value node))
  (global-definition (cell integer) (value node))
  (extension (name integer) (value node))       ; a definition that no body declared
  (conditional (test node) (consequent node) (alternative node))
  (disjunction (nodes node))
  (sequence (nodes node))
  (abstraction (name integer) (source integer) (parameters signature) (scope integer) (body node))
  (block (scope integer) (values node) (body node))
  (iteration (scope integer) (values node) (body node))  ; the scope's parent names it
  (application (operator node) (operands node))
  (current-environment))

;;; NEXT links the nodes of a list.

(define-record-type node :node
  (new-node expression next)
  (expression expression node-expression)
  (next node next-node set-next-node!))

(define all-nodes (make-flexvector))

(define (make-node expression)
  (let ((node (new-node expression (null-pointer))))
    (flexvector-add-back! all-nodes node)
    node))

(define (deallocate-nodes!)
  (flexvector-for-each deallocate all-nodes)
  (flexvector-clear! all-nodes))

(define (link node rest)
  (set-next-node! node rest)
  node)

(define-syntax node-list
  (syntax-rules ()
    ((_) (null-pointer))
    ((_ first rest ...) (link first (node-list rest ...)))))

(define (map-to-nodes convert forms)
  (let ((head (make-node (literal false))))
    (fold (lambda (form last)
            (let ((node (convert form)))
              (set-next-node! last node)
              node))
          head
          forms)
    (next-node head)))

(define (node-count nodes)
  (do ((nodes nodes (next-node nodes))
       (count 0 (+ count 1)))
      ((null-pointer? nodes) count)))

(define (last-node nodes)
  (if (null-pointer? (next-node nodes)) nodes (last-node (next-node nodes))))

;;; Counts the calls in NODE's tail positions that give COUNT operands to the one
;;; variable of the scope LABEL.

(define (count-tail-calls node label count)
  (let search ((node node))
    (match (node-expression node)
      ((conditional _ consequent alternative) (+ (search consequent) (search alternative)))
      ((or (disjunction nodes) (sequence nodes)) (search (last-node nodes)))
      ((or (block _ _ body) (iteration _ _ body)) (search body))
      ((application operator operands)
       (match (node-expression operator)
         ((reference _ (local-variable owner _))
          (if (and (= owner label) (= (node-count operands) count)) 1 0))
         (_ 0)))
      (_ 0))))
