;;; Code generation: a tree to instructions.  An expression leaves its value in the
;;; accumulator and the stack as it was, or, in tail position, returns.

(define-data-type position
  (inner)
  (tail))

(define *empty-list-is-false?* #f)
(define *operator-first?* #f)

;;; Returns a procedure of no arguments that evaluates FORM in ENVIRONMENT.

(define (compile form environment)
  (let* ((scope (environment->scope environment))
         (node (analyze form scope)))
    (define (chosen? setting)
      (and (= (scope-namespace scope) user-namespace) (setting? setting)))
    (set! *empty-list-is-false?* (chosen? "empty-list-is-false?"))
    (set! *operator-first?* (chosen? "operator-first?"))
    (let ((code (assemble false false (fixed-signature 0)
                  (lambda () (unless (failed?) (generate node scope (tail)))))))
      (deallocate-nodes!)
      (if (failed?) false (make-closure code environment)))))

(define (generate node scope position)
  (match (node-expression node)
    ((conditional test consequent alternative)
     (generate-conditional test consequent alternative scope position))
    ((disjunction nodes) (generate-disjunction nodes scope position))
    ((sequence nodes) (generate-sequence nodes scope position))
    ((block inner-scope inits body)
     (generate-scope inner-scope (push-each inits scope) body position))
    ((iteration inner-scope inits body) (generate-iteration inner-scope inits body scope position))
    ((application operator operands) (generate-application operator operands scope position))
    ((literal value)
     (emit-with-value! (enum op constant) value)
     (finish position))
    ((reference name meaning)
     (generate-reference name meaning scope)
     (finish position))
    ((assignment name meaning value)
     (generate value scope (inner))
     (generate-assignment name meaning scope)
     (finish position))
    ((global-definition cell value)
     (generate value scope (inner))
     (emit-with-value! (enum op global-define) cell)
     (finish position))
    ((extension symbol value)
     (generate value scope (inner))
     (emit-with-value! (enum op extension-define) symbol)
     (finish position))
    ((abstraction name source parameters own-scope body)
     (emit-with-value! (enum op closure) (generate-code name source parameters own-scope body))
     (finish position))
    ((current-environment)
     (emit-plain! (enum op environment))
     (finish position))))

(define (finish position)
  (when (eq? position (tail))
    (emit! (enum op return) (depth) 0)))

;;; Control

(define (generate-sequence node scope position)
  (cond ((null-pointer? (next-node node)) (generate node scope position))
        (else
         (generate-effect node scope)
         (generate-sequence (next-node node) scope position))))

(define (generate-effect node scope)
  (match (node-expression node)
    ((literal _) (unspecific))
    ((sequence nodes) (do ((node nodes (next-node node)))
                          ((null-pointer? node) (unspecific))
                        (generate-effect node scope)))
    (_ (generate node scope (inner)))))

(define (generate-test node scope)
  (generate node scope (inner))
  (when *empty-list-is-false?*
    (emit-plain! (enum op empty-list->false))))

(define (generate-conditional test consequent alternative scope position)
  (generate-test test scope)
  (let ((to-alternative (start-jump!)))
    (define (generate-alternative)
      (land-jump! to-alternative (enum op jump-if-false))
      (generate alternative scope position))
    (generate consequent scope position)
    (match position
      ((tail) (generate-alternative))
      ((inner) (jump-over! (enum op jump) generate-alternative)))))

(define (generate-disjunction nodes scope position)
  (let loop ((node nodes) (jumps empty-list))
    (cond ((null-pointer? (next-node node))
           (generate node scope position)
           (for-each (lambda (jump) (land-jump! (fixnum-value jump) (enum op jump-if-true))) jumps)
           (finish position))
          (else
           (generate-test node scope)
           (loop (next-node node) (cons (fixnum (start-jump!)) jumps))))))

;;; Scopes

(define (generate-code name source parameters scope body)
  (let ((count (signature-size parameters)))
    (assemble name source parameters
      (lambda ()
        (deepen! count)
        (generate-scope scope count body (tail))))))

;;; The first COUNT variables of SCOPE are on top of the stack.

(define (generate-scope scope count body position)
  (let ((base (- (depth) count)))
    (cond ((has-frame? scope)
           (emit! (enum op bind) count (scope-size scope))
           (emit-word! scope)
           (set-depth! base))
          (else (set-scope-base! scope (fixnum base))))
    (generate body scope position)
    (when (eq? position (inner))
      (cond ((has-frame? scope) (emit-plain! (enum op unbind)))
            ((> count 0) (emit! (enum op drop) count 0))))
    (set-depth! base)))

;;; Loops

(define (generate-iteration inner-scope inits body scope position)
  (let ((label (scope-parent inner-scope)))
    (set-scope-base! label (fixnum (depth)))
    (let ((count (push-each inits scope)))
      (set-scope-start! label (fixnum (here)))
      (generate-scope inner-scope count body position))))

(define (generate-repeat label operands scope)
  (let* ((base (depth))
         (count (push-each operands scope)))
    (do ((scope scope (scope-parent scope)))
        ((= scope label))
      (when (has-frame? scope)
        (emit-plain! (enum op unbind))))
    (emit! (enum op repeat) count (- base (fixnum-value (scope-base label))))
    (emit-word! (wide-instruction (enum op jump) (- (fixnum-value (scope-start label)) (here))))
    (set-depth! base)))

;;; Variables

(define-data-type place
  (on-stack (distance integer))
  (in-frame (hops integer) (index integer))
  (in-cell (cell integer)))

;;; Returns the variable's place, and how many frames must be searched first,
;;; because a definition made at run time could hide it.

(define (locate meaning scope)
  (define (walk-to owner found)
    (let loop ((scope scope) (hops 0) (suspect 0))
      (cond ((or (= scope owner) (namespace? scope))
             (when (and (scope? owner) (namespace? scope))
               (fail "variable used outside its scope"))
             (found hops suspect))
            ((has-frame? scope)
             (loop (scope-parent scope) (+ hops 1) (if (scope-open? scope) (+ hops 1) suspect)))
            (else (loop (scope-parent scope) hops suspect)))))
  (match meaning
    ((local-variable owner index)
     (walk-to owner (lambda (hops suspect)
                      (values (if (has-frame? owner)
                                  (in-frame hops index)
                                  (on-stack (- (depth) (fixnum-value (scope-base owner)) index)))
                              suspect))))
    ((global-name cell)
     (walk-to false (lambda (hops suspect)
                      (values (in-cell cell) (if (user-cell? cell) suspect 0)))))
    ((local-keyword _) (error "analysis let a keyword through as a variable"))))

(define (generate-access name meaning scope search-opcode frame-opcode cell-opcode)
  (receive (place suspect) (locate meaning scope)
    (when (> suspect 0)
      (emit! search-opcode suspect (match place ((in-cell _) 2) (_ 1)))
      (emit-word! (identifier->symbol name)))
    (match place
      ((on-stack distance) (emit! (enum op local) distance 0))
      ((in-frame hops index) (emit! frame-opcode hops index))
      ((in-cell cell) (emit-with-value! cell-opcode cell)))))

(define (generate-reference name meaning scope)
  (generate-access name meaning scope (enum op extension-ref) (enum op frame-ref) (enum op global)))

(define (generate-assignment name meaning scope)
  (generate-access name meaning scope
                   (enum op extension-set) (enum op frame-set) (enum op global-set)))

;;; An operand that one instruction can fetch for itself.

(define-data-type operand
  (known (value integer))
  (variable (place place))
  (computed))

(define (classify node scope)
  (match (node-expression node)
    ((literal value) (known value))
    ((reference _ meaning) (receive (place suspect) (locate meaning scope)
                             (if (= suspect 0) (variable place) (computed))))
    (_ (computed))))

(define (generate-push node scope)
  (match (classify node scope)
    ((known value) (emit-with-value! (enum op push-constant) value))
    ((variable (on-stack distance)) (emit! (enum op push-local) distance 0))
    ((variable (in-frame hops index)) (emit! (enum op push-frame-ref) hops index))
    (_ (generate node scope (inner))
       (emit-plain! (enum op push))))
  (deepen! 1))

(define (push-each nodes scope)
  (do ((node nodes (next-node node))
       (count 0 (+ count 1)))
      ((null-pointer? node) count)
    (generate-push node scope)))

;;; Calls

(define (generate-application operator operands scope position)
  (match (node-expression operator)
    ((reference _ (global-name cell))
     (let ((operation (cell-operation cell)))
       (cond ((and (true? operation) (= (operation-arity operation) (node-count operands)))
              (generate-operation cell operands scope)
              (finish position))
             (else (generate-call operator operands scope position)))))
    ((reference _ (local-variable owner _))
     (if (true? (scope-start owner))
         (generate-repeat owner operands scope)
         (generate-call operator operands scope position)))
    (_ (generate-call operator operands scope position))))

(define (generate-call operator operands scope position)
  (let ((base (depth))
        (tail? (eq? position (tail))))
    (define (fetch-operator)
      (match (classify operator scope)
        ((variable (in-cell cell))
         (emit-with-value! (if tail? (enum op tail-call-global) (enum op call-global)) cell))
        (_ (generate operator scope (inner)))))
    (cond ((and *operator-first?* (may-act? operator scope))
           (generate-push operator scope)
           (generate-call-of (lambda () (emit! (enum op local) (- (depth) base) 0))
                             operands scope tail?)
           (unless tail?
             (emit! (enum op drop) 1 0)))
          (else (generate-call-of fetch-operator operands scope tail?)))
    (set-depth! base)))

(define (generate-call-of fetch-operator operands scope tail?)
  (let ((base (depth)))
    (unless tail?
      (emit-plain! (enum op prepare))
      (deepen! 2))
    (let ((count (push-each operands scope)))
      (fetch-operator)
      (emit! (if tail? (enum op tail-call) (enum op call)) count base))))

;;; Whether evaluating NODE could have an effect or fail.

(define (may-act? node scope)
  (match (classify node scope)
    ((variable (in-cell cell)) (= (cell-value cell) unbound))
    ((computed) #t)
    (_ #f)))

(define (generate-operation cell first scope)
  (define (emit-operation! operands a b)
    (let* ((operation (cell-operation cell))
           (plain (instruction (opcode-for operation operands) a b)))
      (emit-word! (if (user-cell? cell) (redefinable plain operation) plain))))
  (define (generate-stacked operands)
    (let ((base (depth)))
      (do ((node first (next-node node)))
          ((null-pointer? (next-node node)) (generate node scope (inner)))
        (generate-push node scope))
      (emit-operation! operands 0 0)
      (set-depth! base)))
  (define (generate-first from-local from-accumulator b)
    (match (stack-distance first scope)
      ((some a) (emit-operation! from-local a b))
      ((none)
       (generate first scope (inner))
       (emit-operation! from-accumulator 0 b))))
  (case (node-count first)
    ((1) (generate-first (enum operands local) (enum operands accumulator) 0))
    ((2) (match (stack-distance (next-node first) scope)
           ((some b)
            (generate-first (enum operands local-local) (enum operands accumulator-local) b))
           ((none)
            (match (small-fixnum (next-node first))
              ((some b)
               (generate-first (enum operands local-fixnum) (enum operands accumulator-fixnum) b))
              ((none) (generate-stacked (enum operands stack-accumulator)))))))
    (else (generate-stacked (enum operands stack-stack-accumulator)))))

(define (stack-distance node scope)
  (match (classify node scope)
    ((variable (on-stack distance)) (if (small-operand? distance) (some distance) (none)))
    (_ (none))))

;;; The operand holds the fixnum with its tag.

(define (small-fixnum node)
  (match (node-expression node)
    ((literal value) (if (and (fixnum? value) (small-operand? value)) (some value) (none)))
    (_ (none))))
