;;; Primitives that open up the compiler, environments and the heap.

(define-type an-environment environment? "not an environment")
(define-type a-frame frame? "not a local environment")
(define-type a-closure closure? "not a compound procedure")
(define-type a-macro macro? "not a macro")

(define (a-global value continue)
  (a-symbol value (lambda (symbol) (continue (global-cell symbol user-namespace)))))

(define-primitive "compile" ((form anything) (environment an-environment))
  (compile form environment))

(define-primitive "strip-aliases" ((form anything)) (strip-aliases form))
(define-primitive "system-identifier" ((name a-symbol)) (make-alias name system-namespace))

;;; Global variables

(define-primitive "global-environment" () user-namespace)

(define-primitive "global-bound?" ((cell a-global))
  (boolean (not (= (cell-value cell) unbound))))

(define-primitive "global-value" ((cell a-global))
  (if (= (cell-value cell) unbound)
      (fail "unbound variable" (cell-symbol cell))
      (cell-value cell)))

(define-command "set-global-value!" ((cell a-global) (value anything))
  (make-plain-variable! cell)
  (set-cell-value! cell value))

(define-command "unbind-global!" ((cell a-global))
  (make-plain-variable! cell)
  (set-cell-value! cell unbound))

(define-primitive "global-syntax" ((cell a-global)) (cell-transformer cell))

(define-command "set-global-syntax!" ((cell a-global) (transformer anything))
  (set-cell-transformer! cell transformer))

;;; Gives a program's global the meaning that NAME has in the system.

(define-command "export!" ((name a-symbol) (to a-global))
  (let ((from (global-cell name system-namespace)))
    (set-cell-value! to (cell-value from))
    (set-cell-transformer! to (cell-transformer from))
    (set-cell-operation! to (if (= name (cell-symbol to)) (cell-operation from) false))))

;;; Frames

(define-predicate "environment?" environment?)

(define-primitive "environment-parent" ((environment an-environment))
  (if (frame? environment) (frame-parent environment) false))

;;; A fresh association list of the variables that have values, oldest first.

(define-primitive "frame-bindings" ((frame a-frame))
  (let ((bindings (fold (lambda (entry rest) (cons (cons (car entry) (cdr entry)) rest))
                        empty-list
                        (frame-extensions frame))))
    (for-each-variable (lambda (symbol index)
                         (let ((value (deref (frame-variable frame index))))
                           (unless (= value unbound)
                             (set! bindings (cons (cons symbol value) bindings)))))
                       (frame-scope frame))
    bindings))

;;; The variables that EVAL has added, as the pairs that hold their values.  A frame
;;; that is given another's pair shares that variable.

(define-primitive "frame-extensions" ((frame a-frame)) (frame-extensions frame))

(define-command "set-frame-extensions!" ((frame a-frame) (entries a-list))
  (set-frame-extensions! frame entries))

;;; Procedures

(define-predicate "macro?" macro?)
(define-predicate "bytecode-procedure?" closure?)

(define-primitive "make-macro" ((procedure a-closure)) (make-macro procedure))
(define-primitive "macro-procedure" ((macro a-macro)) (macro-procedure macro))

;;; The formals and body, or false if the program did not write the procedure.

(define-primitive "procedure-source" ((value anything))
  (if (closure? value) (code-source (closure-code value)) false))

(define-primitive "procedure-name" ((closure a-closure)) (code-name (closure-code closure)))
(define-primitive "closure-environment" ((closure a-closure)) (closure-environment closure))

;;; The same code in another frame of the same scope, which spares compiling again.

(define-primitive "reclose" ((closure a-closure) (environment an-environment))
  (define (scope-of environment)
    (if (frame? environment) (frame-scope environment) environment))
  (if (= (scope-of environment) (scope-of (closure-environment closure)))
      (make-closure (closure-code closure) environment)
      (fail "environment of the wrong shape" environment)))

(define-command "overwrite-closure!" ((closure a-closure) (other a-closure))
  (overwrite-closure! closure other))

;;; A pair of the opcodes, as a string, and a list of the values that they use.

(define-primitive "disassemble" ((closure a-closure))
  (let ((code (closure-code closure))
        (opcodes (make-string-buffer))
        (constants empty-list))
    (do ((i 0 (+ i 1)))
        ((= i (code-length code)))
      (let* ((at (pointer+ (code-start code) i))
             (word (deref at)))
        (cond ((instruction? word) (string-buffer-add-char! opcodes (ascii->char (opcode-at at))))
              ((cell? word) (set! constants (cons (cell-symbol word) constants)))
              ((not (or (scope? word) (has-kind? word (enum kind code))))
               (set! constants (cons word constants))))))
    (let ((result (cons (buffer->string opcodes) (reverse constants))))
      (deallocate-string-buffer opcodes)
      result)))

;;; The heap

(define-command "collect" () (request-collection!))
(define-command "resize-heap!" ((size a-count)) (request-heap-size! size))

(define-primitive "collection-count" () (fixnum (collection-count)))
(define-primitive "heap-in-use" () (fixnum (heap-in-use)))
(define-primitive "heap-size" () (fixnum (heap-size)))
(define-primitive "heap-limit" () (fixnum (heap-limit)))
