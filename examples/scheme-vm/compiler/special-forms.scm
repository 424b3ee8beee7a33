;;; The special forms.  All other syntax is derived from these, in Scheme.

(define-record-type special-form :special-form
  (make-special-form name least most analyzer)
  (name (^ char) special-form-name)
  (least integer least-operands)
  (most integer most-operands)
  (analyzer (=> (integer integer integer) node) special-form-analyzer))

(define special-forms (make-flexvector))

(define many greatest-fixnum)

;;; Returns the form's transformer.  (ANALYZER form name scope) sees only proper
;;; lists with the right number of operands.

(define (add-special-form! name least most analyzer)
  (flexvector-add-back! special-forms (make-special-form name least most analyzer))
  (special (- (flexvector-length special-forms) 1)))

(define (special index) (make-immediate (enum immediate special-form) index))
(define (special? value) (immediate-of-kind? value (enum immediate special-form)))

(define (install-special-forms!)
  (do ((i 0 (+ i 1)))
      ((= i (flexvector-length special-forms)))
    (set-cell-transformer! (named-system-cell (special-form-name (flexvector-ref special-forms i)))
                           (special i))))

(define (special-form? form transformer scope)
  (and (pair? form) (= (transformer-of (car form) scope) transformer)))

(define (analyze-special transformer form name scope)
  (let ((special (flexvector-ref special-forms (payload transformer))))
    (if (<= (least-operands special) (list-length (cdr form)) (most-operands special))
        ((special-form-analyzer special) form name scope)
        (bad-syntax form))))

;;; Expressions

(add-special-form! "quote" 1 1
  (lambda (form name scope)
    (literal-node (strip-aliases (cadr form)))))

(add-special-form! "if" 2 3
  (lambda (form name scope)
    (make-node (conditional (analyze (cadr form) scope)
                            (analyze (caddr form) scope)
                            (analyze-sequence (cdddr form) scope)))))

(add-special-form! "or" 0 many
  (lambda (form name scope)
    (if (null? (cdr form))
        (literal-node false)
        (make-node (disjunction (analyze-each (cdr form) scope))))))

(define begin-form
  (add-special-form! "begin" 0 many
    (lambda (form name scope)
      (analyze-sequence (cdr form) scope))))

(add-special-form! "lambda" 2 many
  (lambda (form name scope)
    (analyze-lambda (cadr form) (cddr form) name scope)))

(define macro-form
  (add-special-form! "macro" 2 many
    (lambda (form name scope)
      (call-node (system-value "make-macro")
                 (analyze-lambda (cadr form) (cddr form) name scope)))))

(add-special-form! "the-environment" 0 0
  (lambda (form name scope)
    (environment-node scope)))

;;; Variables

(define (bindings? form)
  (and (list? form)
       (every? (lambda (binding) (and (= (list-length binding) 2) (identifier? (car binding))))
               form)))

(add-special-form! "let" 2 many
  (lambda (form name outer)
    (cond ((bindings? (cadr form))
           (let* ((scope (make-scope outer))
                  (inits (analyze-inits (cadr form) scope outer)))
             (make-node (block scope inits (analyze-body (cddr form) scope)))))
          ((and (identifier? (cadr form)) (bindings? (caddr form)) (pair? (cdddr form)))
           (analyze-named-let (cadr form) (caddr form) (cdddr form) outer))
          (else (bad-syntax form)))))

(define (analyze-inits bindings scope outer)
  (map-to-nodes (lambda (binding)
                  (bind-parameter! scope (car binding))
                  (note-binding! (car binding) (cadr binding) outer)
                  (analyze-named (cadr binding) (car binding) outer))
                bindings))

;;; If nothing inside can capture or assign the name, and it is only ever called in
;;; tail position, the calls become jumps and no procedure is made.

(define (analyze-named-let name bindings forms outer)
  (let* ((label (make-scope outer))
         (scope (make-scope label))
         (inits (analyze-inits bindings scope outer))
         (count (node-count inits)))
    (bind-variable! label name)
    (let ((body (analyze-body forms scope)))
      (if (and (not (has-frame? label)) (= (scope-uses label) (count-tail-calls body label count)))
          (make-node (iteration scope inits body))
          (let* ((procedure (procedure-node name (map car bindings) forms
                                            (fixed-signature count) scope body))
                 (tie (node-list (assignment-node name procedure label) (analyze name label))))
            (make-node (application (make-node (block label (node-list) (make-node (sequence tie))))
                                    inits)))))))

(define (assignment-node identifier value scope)
  (let ((meaning (look-up-variable identifier scope)))
    (match meaning
      ((local-variable owner _) (note-assignment! owner))
      ((global-name cell) (unless (= (cell-value cell) unbound)
                            (make-plain-variable! cell)))
      ((local-keyword _) (unspecific)))
    (make-node (assignment identifier meaning value))))

(define (make-plain-variable! cell)
  (withdraw-operation! cell)
  (set-cell-transformer! cell false))

(add-special-form! "set!" 2 2
  (lambda (form name scope)
    (cond ((identifier? (cadr form))
           (note-binding! (cadr form) (caddr form) scope)
           (assignment-node (cadr form) (analyze (caddr form) scope) scope))
          (else (bad-syntax form)))))

;;; A definition may stand anywhere, and its value is the name.

(define define-form
  (add-special-form! "define" 1 many
    (lambda (form ignored scope)
      (receive (name value) (parse-definition form scope)
        (let* ((symbol (identifier->symbol name))
               (definition (analyze-definition name symbol value scope)))
          (make-node (sequence (node-list definition (literal-node symbol)))))))))

(define (analyze-definition name symbol value scope)
  (cond ((failed?) (literal-node false))
        ((namespace? scope)
         (let ((cell (global-cell symbol scope)))
           (make-plain-variable! cell)
           (make-node (global-definition cell (analyze-named value name scope)))))
        ((binds-variable? scope name)
         (assignment-node name (analyze-named value name scope) scope))
        (else
         (note-exposure! scope)
         (withdraw-operation! (global-cell symbol user-namespace))
         (make-node (extension symbol (analyze-named value name scope))))))

;;; Syntax

(define syntax-rules-form
  (add-special-form! "syntax-rules" 1 many
    (lambda (form name scope)
      (literal-node (make-rules form scope)))))

(define (parse-transformer spec scope)
  (cond ((special-form? spec syntax-rules-form scope) (make-rules spec scope))
        ((true? (transformer-of spec scope)) (transformer-of spec scope))
        (else (fail "not a transformer" spec))))

(define define-syntax-form
  (add-special-form! "define-syntax" 2 2
    (lambda (form name scope)
      (let ((keyword (cadr form))
            (transformer (parse-transformer (caddr form) scope)))
        (cond ((or (failed?) (not (identifier? keyword))) (bad-syntax form))
              (else
               (if (namespace? scope)
                   (set-cell-transformer! (global-cell (identifier->symbol keyword) scope)
                                          transformer)
                   (bind! scope keyword transformer))
               (literal-node (identifier->symbol keyword))))))))

;;; (HOME outer inner) chooses the scope that the transformers are written in.

(define (syntax-binder home)
  (lambda (form name outer)
    (if (bindings? (cadr form))
        (let ((scope (make-scope outer)))
          (for-each (lambda (binding)
                      (bind! scope (car binding)
                             (parse-transformer (cadr binding) (home outer scope))))
                    (cadr form))
          (let ((inner (make-scope scope)))
            (make-node
             (block scope (node-list)
                    (make-node (block inner (node-list) (analyze-body (cddr form) inner)))))))
        (bad-syntax form))))

(add-special-form! "let-syntax" 2 many (syntax-binder (lambda (outer inner) outer)))
(add-special-form! "letrec-syntax" 2 many (syntax-binder (lambda (outer inner) inner)))
