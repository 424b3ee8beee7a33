;;; Elk, as the Zen manual describes it.  The OOPS package is in elk-oops.scm.

(set! case-sensitive? #t)
(set! c-escapes? #t)
(set! unspecified-syntax "#v")
(set! unspecified-text "")

;;; Syntax

(define-public-syntax define-macro
  (syntax-rules ()
    ((_ (name . formals) . body) (define name (macro formals . body)))
    ((_ name procedure) (define name (macro operands (apply procedure operands))))))

(export while)

(define-public-syntax set!
  (syntax-rules ()
    ((_ variable value) (let ((new value)) (let ((old variable)) (set! variable new) old)))))

(define-public-syntax if
  (syntax-rules ()
    ((_ test consequent . alternatives) (if test consequent (begin . alternatives)))))

;;; A variable with no init starts as the empty list.

(define-syntax with-inits
  (syntax-rules ()
    ((_ binder ((name init) ...) (done ...) . body) (binder (done ... (name init) ...) . body))
    ((_ binder ((name init) . rest) (done ...) . body)
     (with-inits binder rest (done ... (name init)) . body))
    ((_ binder ((name) . rest) . more) (with-inits binder ((name '()) . rest) . more))
    ((_ binder (name . rest) . more) (with-inits binder ((name) . rest) . more))))

(define-public-syntax let
  (syntax-rules ()
    ((_ (binding ...) . body) (with-inits let (binding ...) () . body))
    ((_ . named) (let . named))))

(define-public-syntax let*
  (syntax-rules ()
    ((_ bindings . body) (with-inits let* bindings () . body))))

(define-public-syntax letrec
  (syntax-rules ()
    ((_ bindings . body) (with-inits letrec bindings () . body))))

(define-public-syntax begin1
  (syntax-rules ()
    ((_ first rest ...) (let ((value first)) rest ... value))))

;;; The procedures that act on "the current environment" are also syntax, which
;;; passes it to them.  Called through a variable, they use the global one.

(define-syntax export-with-environment
  (syntax-rules ()
    ((_ name procedure)
     (begin
       (define-public (name . arguments) (apply procedure (global-environment) arguments))
       (define-public-syntax name
         (syntax-rules ()
           ((_ . operands) (procedure (the-environment) . operands))))))))

;;; Procedures

(define-public (compound? value) (compound? (compiled value)))
(define-public (primitive? value) (primitive? (compiled value)))
(define-public (procedure-environment procedure) (procedure-environment (compiled procedure)))

(define-public (procedure-lambda procedure)
  (check 'procedure-lambda compound? "not a compound procedure" (compiled procedure))
  (copy-tree (lambda-expression 'lambda procedure)))

;;; Macros

(define-public (macro-body macro)
  (copy-tree (lambda-expression 'macro (macro-procedure macro))))

(export-with-environment macro-expand expand-in)

(define (expand-fully form)
  (let ((form (expand-repeatedly (global-environment) form)))
    (if (and (pair? form) (list? form) (not (eq? (car form) 'quote)))
        (map expand-fully form)
        form)))

(export! 'expand-fully 'expand)

;;; Control

(export promise?)

(define-public (re-entrant-continuations?) #t)

;;; It governs the code that is compiled from now on.

(define-public (empty-list-is-false-for-backward-compatibility false?)
  (let ((old empty-list-is-false?))
    (choose-empty-list-is-false! (and false? #t))
    old))

(define-public (for-each procedure . lists) (apply for-each procedure lists) '())
(define-public (control-point? value) (continuation? value))

(define (call-with-control-point environment receiver)
  (call/cc (lambda (continuation)
             (record-set! continuation 4 environment)
             (receiver continuation))))

(export-with-environment call-with-current-continuation call-with-control-point)

(define-public (control-point-environment point)
  (check 'control-point-environment continuation? "not a control point" point)
  (or (record-ref point 4) (global-environment)))

(define-public (promise-environment promise)
  (let ((thunk (promise-thunk (check 'promise-environment promise? "not a promise" promise))))
    (if thunk (closure-environment thunk) (global-environment))))

;;; Lists, numbers, strings and vectors

(export append! 1+ 1- vector-copy)

;;; There is one empty string and one empty vector.

(define-public (eqv? a b)
  (or (eqv? a b)
      (and (member a '("" #())) (equal? a b))))

(define-public (set-car! pair value) (set-car! pair value) value)
(define-public (set-cdr! pair value) (set-cdr! pair value) value)

;;; The letters apply from left to right.

(define-public (cxr pair path)
  (fold-left (lambda (part letter)
               (case letter
                 ((#\a) (car part))
                 ((#\d) (cdr part))
                 (else (complain 'cxr "not a pattern of a and d" path))))
             pair
             (string->list (name->string path))))

(define-public (make-list length fill) (vector->list (make-vector length fill)))

(define-public (reverse! items)
  (let loop ((rest (check 'reverse! list? "not a list" items)) (done '()))
    (if (null? rest)
        done
        (let ((next (cdr rest)))
          (set-cdr! rest done)
          (loop next rest)))))

(define-public (expt base power)
  (expt base (if (integer? power) (inexact->exact power) power)))

(define-public (exact? n) (begin (exact? n) #f))
(define-public (inexact? n) (begin (exact? n) #t))
(define-public (random) (next-random))

(define-public (srandom seed)
  (set! random-state (check 'srandom exact-integer? "not an integer" seed))
  seed)

(define-public (string-set! string index char)
  (let ((old (string-ref string index)))
    (string-set! string index char)
    old))

(define-public (string-fill! string char) (string-fill! string char) string)

(define-public (substring-fill! string start end char)
  (substring string start end)          ; checks the range
  (do ((i start (+ i 1)))
      ((= i end) string)
    (string-set! string i char)))

(define-public (substring? part whole) (string-search part whole))

(define-public (substring-ci? part whole)
  (string-search (string-map char-downcase part) (string-map char-downcase whole)))

(define-public (vector-set! vector index value)
  (let ((old (vector-ref vector index)))
    (vector-set! vector index value)
    old))

(define-public (vector-fill! vector fill) (vector-fill! vector fill) vector)

;;; Symbols.  The one with no name is the value that prints as nothing.

(define-public (string->symbol name) (if (equal? name "") unspecified (string->symbol name)))
(define-public (symbol->string name) (if (eq? name unspecified) "" (symbol->string name)))

;;; A property list is an association list, oldest first.

(define-public (put name key #!optional value)
  (let* ((properties (symbol-plist name))
         (entry (assq (check 'put symbol? "not a symbol" key) properties)))
    (cond ((default-object? value)
           (set-symbol-plist! name (filter (lambda (other) (not (eq? other entry))) properties)))
          (entry (set-cdr! entry value))
          (else (set-symbol-plist! name (append properties (list (cons key value))))))
    key))

(define-public (get name key)
  (let ((entry (assq (check 'get symbol? "not a symbol" key) (symbol-plist name))))
    (and entry (cdr entry))))

(define-public (symbol-plist name)
  (map (lambda (entry) (cons (car entry) (cdr entry))) (symbol-plist name)))

;;; The table is open-addressed, so each bucket holds one symbol.

(define-public (oblist) (map list (interned-symbols)))

;;; Environments

(export global-environment)

(define (eval-in here form #!optional environment)
  (evaluate form (given-or environment here)))

(define (bound-or-autoloaded? here name)
  (or (bound-in? name here) (autoload-pending? name)))

(export-with-environment eval eval-in)
(export-with-environment bound? bound-or-autoloaded?)

;;; The global frame is the same list each time, until a variable changes.

(define global-frame '())

(define-public (environment->list environment)
  (let loop ((environment environment))
    (cond ((global? environment)
           (let ((bindings (environment-bindings environment)))
             (unless (same-bindings? bindings global-frame)
               (set! global-frame bindings))
             (list global-frame)))
          (else
           (cons (reverse (frame-bindings environment))
                 (loop (environment-parent environment)))))))

(define (same-bindings? a b)
  (and (= (length a) (length b))
       (not (memq #f (map (lambda (a b) (and (eq? (car a) (car b)) (eq? (cdr a) (cdr b)))) a b)))))

;;; Types

(define-public (void? value) (eq? value unspecified))

(define (type value)
  (cond ((exact-integer? value) 'integer)
        ((number? value) 'real)
        ((null? value) 'null)
        ((boolean? value) 'boolean)
        ((char? value) 'character)
        ((symbol? value) 'symbol)
        ((pair? value) 'pair)
        ((string? value) 'string)
        ((vector? value) 'vector)
        ((port? value) 'port)
        ((environment? value) 'environment)
        ((macro? value) 'macro)
        ((continuation? value) 'control-point)
        ((record-type value))
        ((compound? (compiled value)) 'compound)
        ((procedure? value) 'primitive)
        ((eof-object? value) 'end-of-file)
        (else 'void)))

(export type)

(define-public (command-line-args) (map string-copy invocation))
