;;; The derived syntax of R5RS.

(define-syntax let*
  (syntax-rules ()
    ((_ () . body) (let () . body))
    ((_ (binding) . body) (let (binding) . body))
    ((_ (binding . bindings) . body) (let (binding) (let* bindings . body)))))

;;; In the general case every init is evaluated before any variable is set.  The
;;; definitions that follow only declare the variables.

(define-syntax letrec
  (syntax-rules (lambda)
    ((_ ((name (lambda . rest)) ...) . body)
     (let () (define name (lambda . rest)) ... (let () . body)))
    ((_ ((name init) ...) . body)
     (let () (initialize (name init) ...) (define name name) ... (let () . body)))))

(define-syntax initialize
  (syntax-rules ()
    ((_) #f)
    ((_ (name init) . rest) (let ((value init)) (initialize . rest) (set! name value)))))

(define-syntax and
  (syntax-rules ()
    ((_) #t)
    ((_ test) test)
    ((_ test . tests) (if test (and . tests) #f))))

(define-syntax when
  (syntax-rules ()
    ((_ test . body) (if test (begin . body)))))

(define-syntax unless
  (syntax-rules ()
    ((_ test . body) (if test (begin) (begin . body)))))

(define-syntax cond
  (syntax-rules (else =>)
    ((_) (begin))
    ((_ (else . body)) (begin . body))
    ((_ (test) . clauses) (or test (cond . clauses)))
    ((_ (test => receiver) . clauses)
     (let ((value test)) (if value (receiver value) (cond . clauses))))
    ((_ (test . body) . clauses) (if test (begin . body) (cond . clauses)))))

(define-syntax case
  (syntax-rules ()
    ((_ key . clauses) (let ((value key)) (case-clauses value . clauses)))))

;;; A lone datum may go without parentheses, as in Elk.

(define-syntax case-clauses
  (syntax-rules (else)
    ((_ value) (begin))
    ((_ value (else . body)) (begin . body))
    ((_ value ((datum ...) . body) . clauses)
     (if (or (eqv? value 'datum) ...) (begin . body) (case-clauses value . clauses)))
    ((_ value (datum . body) . clauses) (case-clauses value ((datum) . body) . clauses))))

(define-syntax do
  (syntax-rules ()
    ((_ ((variable init . step) ...) (test . results) command ...)
     (let repeat ((variable init) ...)
       (if test
           (begin . results)
           (begin command ... (repeat (next-value variable . step) ...)))))))

(define-syntax next-value
  (syntax-rules ()
    ((_ variable) variable)
    ((_ variable step) step)))

(define-syntax delay
  (syntax-rules ()
    ((_ expression) (make-promise (lambda () expression)))))

(define-syntax quasiquote
  (syntax-rules ()
    ((_ template) (fill-in template))))

;;; The operands after the template count the quasiquotes that it is nested in.

(define-syntax fill-in
  (syntax-rules (quasiquote unquote unquote-splicing)
    ((_ (unquote form)) form)
    ((_ ((unquote-splicing form))) form)
    ((_ ((unquote-splicing form) . rest)) (append form (fill-in rest)))
    ((_ (unquote form) level . levels) (cons 'unquote (fill-in (form) . levels)))
    ((_ (unquote-splicing form) level . levels) (cons 'unquote-splicing (fill-in (form) . levels)))
    ((_ (quasiquote form) . levels) (cons 'quasiquote (fill-in (form) level . levels)))
    ((_ (first . rest) . levels) (cons (fill-in first . levels) (fill-in rest . levels)))
    ((_ #(item ...) . levels) (list->vector (fill-in (item ...) . levels)))
    ((_ datum . levels) 'datum)))

;;; Temporary assignment, undone and redone as control leaves and returns.

(define-syntax fluid-let
  (syntax-rules ()
    ((_ bindings . body) (fluid-let-with () bindings . body))))

(define-syntax fluid-let-with
  (syntax-rules ()
    ((_ (done ...) ((variable init) . bindings) . body)
     (fluid-let-with (done ... (variable other init)) bindings . body))
    ((_ ((variable other init) ...) () . body)
     (let ((other init) ...)
       (define (swap!)
         (let ((value variable)) (set! variable other) (set! other value)) ...
         #t)
       (dynamic-wind swap! (lambda () . body) swap!)))))
