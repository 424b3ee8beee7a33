;;; Analysis: expands macros, checks syntax and resolves names, giving a tree.
;;;
;;; A transformer is the number of a special form, a set of syntax rules, or a
;;; procedure that is called with the form and its environment at run time.

(define (literal-node value) (make-node (literal value)))

(define (bad-syntax form)
  (literal-node (fail "bad syntax" form)))

(define (analyze form scope)
  (analyze-named form false scope))

;;; NAME is what to call the procedure, if FORM makes one.

(define (analyze-named form name scope)
  (cond ((identifier? form) (make-node (reference form (look-up-variable form scope))))
        ((pair? form) (nested (lambda () (analyze-pair form name scope))
                              (lambda () (literal-node false))))
        (else (literal-node (strip-aliases form)))))

(define (look-up-variable identifier scope)
  (let ((meaning (look-up identifier scope)))
    (match meaning
      ((local-variable owner _) (note-use! owner))
      ((local-keyword _) (fail "keyword used as a variable" identifier))
      ((global-name _) (unspecific)))
    meaning))

(define (analyze-each forms scope)
  (map-to-nodes (lambda (form) (analyze form scope)) forms))

(define (analyze-pair form name scope)
  (let ((transformer (transformer-of (car form) scope)))
    (cond ((rules? transformer) (analyze-named (expand-rules transformer form scope) name scope))
          ((procedure? transformer)
           (call-node transformer
                      (node-list (literal-node (strip-aliases form)) (environment-node scope))))
          ((not (list? form)) (bad-syntax form))
          ((special? transformer) (analyze-special transformer form name scope))
          ((may-be-macro? (car form) scope)
           (call-node (system-value "apply-macro")
                      (node-list (analyze (car form) scope)
                                 (literal-node (list form))
                                 (environment-node scope))))
          (else
           (make-node (application (analyze (car form) scope) (analyze-each (cdr form) scope)))))))

(define (call-node procedure operands)
  (make-node (application (literal-node procedure) operands)))

(define (environment-node scope)
  (note-exposure! scope)
  (make-node (current-environment)))

;;; A macro is a value, so only the running program knows for sure whether an
;;; operator is one.  It may be if it is now, if its name was ever given to one, or
;;; if it is still to be defined.

(define (may-be-macro? operator scope)
  (or (known-as-macro? operator scope)
      (and (identifier? operator)
           (match (look-up operator scope)
             ((global-name cell)
              (and (= (cell-value cell) unbound) (user-cell? cell) (setting? "late-macros?")))
             (_ #f)))))

(define (known-as-macro? form scope)
  (if (identifier? form)
      (match (look-up form scope)
        ((global-name cell) (and (user-cell? cell)
                                 (or (macro? (cell-value cell)) (macro-name? form))))
        (_ (and (macro-name? form) (= (scope-namespace scope) user-namespace))))
      (or (macro? form) (special-form? form macro-form scope))))

(define (macro-name? identifier)
  (true? (symbol-names-macro (identifier->symbol identifier))))

(define (note-binding! identifier value-form scope)
  (when (known-as-macro? value-form scope)
    (set-symbol-names-macro! (identifier->symbol identifier) true)))

;;; Bodies

(define (analyze-body forms scope)
  (analyze-sequence (reverse (scan-body forms scope empty-list)) scope))

(define (analyze-sequence forms scope)
  (if (null? forms)
      (literal-node unspecified)
      (make-node (sequence (analyze-each forms scope)))))

;;; Finds the definitions among FORMS and declares them in SCOPE, before any
;;; expression is analyzed.  Conses the forms, expanded that far, onto DONE.

(define (scan-body forms scope done)
  (fold (lambda (form done) (nested-value (lambda () (scan-form form scope done))))
        done
        forms))

(define (scan-form form scope done)
  (let ((transformer (if (pair? form) (transformer-of (car form) scope) false)))
    (cond ((rules? transformer) (scan-body (list (expand-rules transformer form scope)) scope done))
          ((not (list? form)) (cons form done))
          ((= transformer begin-form) (scan-body (cdr form) scope done))
          ((= transformer define-syntax-form) (analyze form scope) done)
          ((and (= transformer define-form) (pair? (cdr form)))
           (receive (name value) (parse-definition form scope)
             (unless (binds-variable? scope name)
               (bind-variable! scope name))
             (cons form done)))
          (else (cons form done)))))

;;; Returns the name and the expression for its value.  The head may be curried,
;;; as in (define ((f x) y) ...).

(define (parse-definition form scope)
  (let loop ((head (cadr form)) (body (cddr form)) (depth 0))
    (cond ((and (pair? head) (< depth deepest-nesting))
           (let ((keyword (make-alias (intern "lambda") system-namespace)))
             (loop (car head) (list (cons keyword (cons (cdr head) body))) (+ depth 1))))
          ((or (not (identifier? head)) (> (list-length body) 1))
           (values (intern "define") (fail "bad syntax" form)))
          ((null? body) (values head unspecified))
          (else
           (note-binding! head (car body) scope)
           (values head (car body))))))

;;; Procedures

(define (analyze-lambda formals forms name outer)
  (let* ((scope (make-scope outer))
         (parameters (bind-formals! formals scope)))
    (procedure-node name formals forms parameters scope (analyze-body forms scope))))

(define (procedure-node name formals forms parameters scope body)
  (let ((source (if (= (scope-namespace scope) user-namespace) (cons formals forms) false)))
    (note-capture! (scope-parent scope))
    (make-node (abstraction (identifier->symbol name) source parameters scope body))))

;;; FORMALS is (required ... [#!optional optional ...] [#!rest rest | . rest]).

(define (bind-formals! formals scope)
  (define (bind-run! rest)
    (cond ((and (pair? rest) (identifier? (car rest)) (not (failed?)))
           (bind-parameter! scope (car rest))
           (bind-run! (cdr rest)))
          (else rest)))
  (define (starts-with? marker rest)
    (and (pair? rest) (= (car rest) marker)))
  (let* ((rest (bind-run! formals))
         (required (scope-size scope))
         (rest (if (starts-with? optional-marker rest) (bind-run! (cdr rest)) rest))
         (optional (- (scope-size scope) required))
         (rest (if (and (starts-with? rest-marker rest) (= (list-length rest) 2))
                   (cadr rest)
                   rest)))
    (unless (null? rest)
      (bind-parameter! scope rest))
    (make-signature required optional (not (null? rest)))))

(define (bind-parameter! scope name)
  (cond ((not (identifier? name)) (fail "not a variable name" name))
        ((binds-variable? scope name) (fail "duplicate variable" name)))
  (bind-variable! scope name))
