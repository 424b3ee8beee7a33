;;; What names mean: scopes at compile time, and the frames made from them.
;;;
;;; A scope keeps its variables on the stack, unless one is assigned or something
;;; inside could outlive the call.  Then it gets a frame in the heap, which points
;;; back at the scope.  So any environment that a program can lay hands on knows
;;; its names, and EVAL can compile for it.

(define-object-type (enum kind scope) scope? new-scope
  (parent scope-parent)                 ; a scope, or at last a namespace
  (bindings scope-bindings set-scope-bindings!)  ; identifier -> index or transformer
  (size scope-size-fixnum set-scope-size!)
  (heap scope-heap set-scope-heap!)
  (open scope-open set-scope-open!)     ; its frames may gain variables at run time
  (uses scope-uses-fixnum set-scope-uses!)  ; how often its variables are mentioned
  (base scope-base set-scope-base!)     ; the stack depth of its first variable
  (start scope-start set-scope-start!)) ; where its code starts, if it names a loop

(define (make-scope parent)
  (new-scope parent empty-list (fixnum 0) false false (fixnum 0) (fixnum 0) false))

(define (scope-size scope) (fixnum-value (scope-size-fixnum scope)))
(define (scope-uses scope) (fixnum-value (scope-uses-fixnum scope)))
(define (scope-open? scope) (true? (scope-open scope)))

(define (has-frame? scope)
  (or (scope-open? scope)
      (and (true? (scope-heap scope)) (> (scope-size scope) 0))))

(define (scope-namespace scope)
  (if (scope? scope) (scope-namespace (scope-parent scope)) scope))

(define (bind! scope identifier meaning)
  (set-scope-bindings! scope (cons (cons identifier meaning) (scope-bindings scope))))

(define (bind-variable! scope identifier)
  (bind! scope identifier (scope-size-fixnum scope))
  (set-scope-size! scope (fixnum (+ (scope-size scope) 1))))

(define (binds-variable? scope identifier)
  (let ((binding (assq identifier (scope-bindings scope))))
    (and (pair? binding) (fixnum? (cdr binding)))))

(define (note-use! scope)
  (set-scope-uses! scope (fixnum (+ (scope-uses scope) 1))))

(define (note-assignment! scope)
  (set-scope-heap! scope true))

(define (note-capture! scope)
  (when (scope? scope)
    (set-scope-heap! scope true)
    (note-capture! (scope-parent scope))))

(define (note-exposure! scope)
  (note-capture! scope)
  (when (scope? scope)
    (set-scope-open! scope true)))

;;; Identifiers.  A macro renames each name that it inserts to an alias.  Unless
;;; the expansion binds the alias, it means what the name did in the macro's scope.

(define-object-type (enum kind alias) alias? make-alias
  (name alias-name)
  (scope alias-scope))

(define (identifier? value) (or (symbol? value) (alias? value)))

(define (identifier->symbol identifier)
  (if (alias? identifier) (identifier->symbol (alias-name identifier)) identifier))

(define-data-type meaning
  (local-variable (scope integer) (index integer))
  (local-keyword (transformer integer))
  (global-name (cell integer)))

(define (look-up identifier scope)
  (cond ((scope? scope)
         (let ((binding (assq identifier (scope-bindings scope))))
           (cond ((= binding false) (look-up identifier (scope-parent scope)))
                 ((fixnum? (cdr binding)) (local-variable scope (fixnum-value (cdr binding))))
                 (else (local-keyword (cdr binding))))))
        ((alias? identifier) (look-up (alias-name identifier) (alias-scope identifier)))
        (else (global-name (global-cell identifier scope)))))

;;; A built-in transformer stands for itself, so that a form can be built with one.

(define (transformer-of form scope)
  (cond ((identifier? form)
         (match (look-up form scope)
           ((local-keyword transformer) transformer)
           ((global-name cell) (cell-transformer cell))
           ((local-variable _ _) false)))
        ((or (immediate-of-kind? form (enum immediate special-form))
             (has-kind? form (enum kind rules)))
         form)
        (else false)))

;;; Global names match across the two namespaces, so that a program's ELSE is the
;;; one that the system's COND looks for.

(define (same-meaning? a a-scope b b-scope)
  (define (essence identifier scope)
    (match (look-up identifier scope)
      ((local-variable scope index) (values scope index))
      ((local-keyword transformer) (values transformer 0))
      ((global-name cell) (values (cell-symbol cell) 0))))
  (let-values (((a-owner a-index) (essence a a-scope))
               ((b-owner b-index) (essence b b-scope)))
    (and (= a-owner b-owner) (= a-index b-index))))

;;; Turns the aliases in DATUM back into symbols, sharing the parts that have none.

(define (strip-aliases datum)
  (cond ((alias? datum) (identifier->symbol datum))
        ((not (holds-alias? datum)) datum)
        ((vector? datum) (list->vector (map strip-aliases (vector->list datum))))
        (else
         (do ((rest datum (cdr rest))
              (done empty-list (cons (strip-aliases (car rest)) done)))
             ((not (and (pair? rest) (holds-alias? rest)))
              (reverse-onto! done (strip-aliases rest)))))))

;;; A literal may be circular, so the search gives up after far more steps than
;;; any macro's output would take.

(define (holds-alias? datum)
  (let ((steps-left 1000000))
    (let search ((datum datum) (depth 0))
      (set! steps-left (- steps-left 1))
      (cond ((or (< steps-left 0) (> depth deepest-nesting)) #f)
            ((pair? datum) (or (search (car datum) (+ depth 1)) (search (cdr datum) depth)))
            ((vector? datum)
             (let loop ((i 0))
               (and (< i (slot-count datum))
                    (>= steps-left 0)
                    (or (search (slot datum i) (+ depth 1)) (loop (+ i 1))))))
            (else (alias? datum))))))

;;; A value that is given its operands unevaluated, when the call is reached.

(define-object-type (enum kind macro) macro? make-macro
  (procedure macro-procedure))

;;; Frames.  The description is the scope, or, once EVAL has defined more
;;; variables there, a pair of the scope and an association list of them.

(define (frame? value) (has-kind? value (enum kind frame)))
(define (environment? value) (or (frame? value) (namespace? value)))

(define-slots 0
  (frame-parent)
  (frame-description set-frame-description!))

(define frame-header-slots 2)

(define (frame-variable frame index) (slot-pointer frame (+ frame-header-slots index)))

(define (allocate-frame parent scope size)
  (let ((frame (allocate-object (enum kind frame) (words (+ frame-header-slots size)))))
    (initialize-slots! frame 0 parent scope)
    frame))

(define (frame-scope frame)
  (let ((description (frame-description frame)))
    (if (pair? description) (car description) description)))

(define (frame-extensions frame)
  (let ((description (frame-description frame)))
    (if (pair? description) (cdr description) empty-list)))

(define (set-frame-extensions! frame entries)
  (set-frame-description! frame (cons (frame-scope frame) entries)))

(define (extend-frame! frame symbol value)
  (let ((known (assq symbol (frame-extensions frame))))
    (if (pair? known)
        (set-cdr! known value)
        (set-frame-extensions! frame (cons (cons symbol value) (frame-extensions frame))))))

;;; Calls (VISIT symbol index) for each variable of SCOPE, last first.

(define (for-each-variable visit scope)
  (for-each (lambda (binding)
              (when (fixnum? (cdr binding))
                (visit (identifier->symbol (car binding)) (fixnum-value (cdr binding)))))
            (scope-bindings scope)))

;;; The scope in which to compile for ENVIRONMENT.

(define (environment->scope environment)
  (do ((frame environment (frame-parent frame)))
      ((namespace? frame))
    (set-scope-open! (frame-scope frame) true))
  (if (frame? environment) (frame-scope environment) environment))
