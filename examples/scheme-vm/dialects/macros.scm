;;; Macros that are values, as in Elk and STk.
;;;
;;; The compiler turns a call that may be of a macro into a call of APPLY-MACRO,
;;; so it is expanded when it is first reached.  The site is a pair of the form and
;;; a cache: the macro that was used, and the compiled expansion.

(set! late-macros? #t)
(set! operator-first? #t)

(define (apply-macro operator site environment)
  (let ((form (car site))
        (cache (cdr site)))
    (cond ((and (pair? cache) (eq? (car cache) operator))
           ((reclose (cdr cache) environment)))
          (else
           (let ((thunk (compile (expand-call operator form) environment)))
             (set-cdr! site (cons operator thunk))
             (thunk))))))

(define (expand-call operator form)
  (cond ((not (macro? operator)) (cons (quoted operator) (cdr form)))
        ((assq operator keyword-values) => (lambda (entry) (cons (cdr entry) (cdr form))))
        (else (apply (macro-procedure operator) (macro-arguments form)))))

;;; A dialect may replace this.

(define (macro-arguments form) (cdr form))

;;; Expands FORM once, if it is a call of a macro in the environment HERE.

(define (expand-in here form)
  (let ((operator (and (pair? form)
                       (if (and (symbol? (car form))
                                (bound-in? (car form) here)
                                (not (global-syntax (car form))))
                           (environment-ref here (car form))
                           (car form)))))
    (if (macro? operator) (expand-call operator form) form)))

(define (expand-repeatedly here form)
  (let ((expansion (expand-in here form)))
    (if (eq? expansion form) form (expand-repeatedly here expansion))))

;;; A keyword has a value too: a macro that stands for its transformer.

(define keyword-values '())

(define (give-keywords-values!)
  (for-each (lambda (name)
              (let ((transformer (global-syntax name)))
                (when (and transformer (not (global-bound? name)))
                  (let ((value (macro operands (cons transformer operands))))
                    (set! keyword-values (cons (cons value transformer) keyword-values))
                    (set-global-value! name value)
                    (set-global-syntax! name transformer)))))
            (interned-symbols)))

;;; A call of a name that is not yet defined must wait to see whether it is a macro,
;;; which is slow.  So a procedure that a top-level form defines is compiled only when
;;; it is first needed, by which time the names that it calls have their values.

(define (evaluate form environment)
  (let ((expression (and (global? environment) (defined-procedure form))))
    (if expression
        (let ((name (if (pair? (cadr form)) (caadr form) (cadr form))))
          (set-global-value! name (deferred-procedure name expression))
          name)
        ((compile form environment)))))

(define (use-of? keyword form)
  (and (pair? form)
       (eq? (car form) keyword)
       (list? form)
       (>= (length form) 3)
       (eq? (global-syntax keyword) (cdr (assq keyword core-keywords)))))

(define core-keywords
  (map (lambda (name) (cons name (global-syntax name))) '(define lambda)))

(define (defined-procedure form)
  (and (use-of? 'define form)
       (let ((head (cadr form)))
         (cond ((pair? head)
                (and (symbol? (car head)) (apply system-form 'lambda (cdr head) (cddr form))))
               (else
                (and (symbol? head) (null? (cdddr form)) (use-of? 'lambda (caddr form))
                     (apply system-form 'lambda (cdaddr form))))))))

;;; Until then it is a stand-in of the same name, whose frame holds the definition.

(define (deferred-procedure name expression)
  (define (named expression) (system-form 'let (list (list name expression)) name))
  (let* ((definition (record 'deferred (named expression) #f))
         (stand-in (named '(lambda arguments (apply (compile-deferred! definition) arguments))))
         (make (evaluate-in-system (list 'lambda '(definition) stand-in))))
    (record-set! definition 2 (make definition))
    (record-ref definition 2)))

(define (evaluate-in-system form) ((compile form system-environment)))

(define (compile-deferred! definition)
  (let ((procedure (record-ref definition 2)))
    (overwrite-closure! procedure ((compile (record-ref definition 1) (global-environment))))
    procedure))

(define (compiled value)
  (when (and (bytecode-procedure? value) (not (procedure-source value)))
    (let ((frame (closure-environment value)))
      (unless (global? frame)
        (for-each (lambda (binding)
                    (when (has-type? (cdr binding) 'deferred)
                      (compile-deferred! (cdr binding))))
                  (frame-bindings frame)))))
  value)

;;; What else the two dialects share.  An association list may hold more than pairs.

(define (search-among-pairs same?)
  (lambda (key items)
    (let loop ((rest items))
      (cond ((not (pair? rest)) (assq key rest))
            ((and (pair? (car rest)) (same? key (caar rest))) (car rest))
            (else (loop (cdr rest)))))))

(define-public assq (search-among-pairs eq?))
(define-public assv (search-among-pairs eqv?))
(define-public assoc (search-among-pairs equal?))

(define-syntax unwind-protect
  (syntax-rules ()
    ((_ form cleanup ...) (dynamic-wind list (lambda () form) (lambda () cleanup ... #f)))))

(define-syntax multiple-value-bind
  (syntax-rules ()
    ((_ formals items . body) (apply (lambda formals . body) items))))

(export macro macro? when unless fluid-let unwind-protect multiple-value-bind)
(export! 'exit 'quit)
