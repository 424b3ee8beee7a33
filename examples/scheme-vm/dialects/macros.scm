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

(define only-compile (list 'only-compile))

(define (deferred-procedure name expression)
  (define (deferred . arguments)
    (let ((form (system-form 'let (list (list name expression)) name)))
      (overwrite-closure! deferred ((compile form (global-environment)))))
    (unless (and (pair? arguments) (eq? (car arguments) only-compile))
      (apply deferred arguments)))
  deferred)

(define (compiled value)
  (when (and (bytecode-procedure? value)
             (not (procedure-source value))
             (eq? (procedure-name value) 'deferred))
    (value only-compile))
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
