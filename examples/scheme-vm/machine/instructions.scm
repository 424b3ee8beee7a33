;;; The instructions that move values, make frames and jump.

(define-instruction constant
  (set! *accumulator* (operand-value))
  (goto advance 2))

(define-instruction push-constant
  (push! (operand-value))
  (goto advance 2))

(define-instruction local
  (set! *accumulator* (stack-ref (operand-a)))
  (goto advance 1))

(define-instruction push-local
  (push! (stack-ref (operand-a)))
  (goto advance 1))

(define-instruction push
  (push! *accumulator*)
  (goto advance 1))

(define-instruction drop
  (drop! (operand-a))
  (goto advance 1))

;;; Variables in frames

(define (operand-frame)
  (do ((frame *environment* (frame-parent frame))
       (hops (operand-a) (- hops 1)))
      ((= hops 0) frame)))

(define (operand-variable)
  (frame-variable (operand-frame) (operand-b)))

(define-instruction frame-ref
  (set! *accumulator* (deref (operand-variable)))
  (if (= *accumulator* unbound)
      (goto report-unassigned)
      (goto advance 1)))

(define-instruction push-frame-ref
  (let ((value (deref (operand-variable))))
    (cond ((= value unbound) (goto report-unassigned))
          (else
           (push! value)
           (goto advance 1)))))

;;; If the error handler returns, this instruction is tried again.

(define (report-unassigned)
  (for-each-variable (lambda (symbol index)
                       (when (= index (operand-b))
                         (fail "variable used before its definition" symbol)))
                     (frame-scope (operand-frame)))
  (push-frame! *environment* *pc*)
  (goto signal-failure false))

(define (finish-assignment length)
  (set! *accumulator* unspecified)
  (goto advance length))

(define-instruction frame-set
  (set! (deref (operand-variable)) *accumulator*)
  (goto finish-assignment 1))

(define-instruction bind
  (let* ((count (operand-a))
         (size (operand-b))
         (frame (allocate-frame *environment* (operand-value) size)))
    (drop! count)
    (do ((i 0 (+ i 1)))
        ((= i size))
      (set! (deref (frame-variable frame i)) (if (< i count) (stack-ref (- i)) unbound)))
    (set! *environment* frame)
    (goto advance-or-collect 2)))

(define-instruction unbind
  (set! *environment* (frame-parent *environment*))
  (goto advance 1))

(define-instruction environment
  (set! *accumulator* *environment*)
  (goto advance 1))

(define-instruction closure
  (set! *accumulator* (make-closure (operand-value) *environment*))
  (goto advance-or-collect 2))

;;; Variables that EVAL has added to frames

(define (find-extension)
  (let loop ((frame *environment*) (hops (operand-a)))
    (if (= hops 0)
        false
        (let ((entry (assq (operand-value) (frame-extensions frame))))
          (if (pair? entry)
              entry
              (loop (frame-parent frame) (- hops 1)))))))

(define-instruction extension-ref
  (let ((entry (find-extension)))
    (cond ((pair? entry)
           (set! *accumulator* (cdr entry))
           (goto advance (+ 2 (operand-b))))
          (else (goto advance 2)))))

(define-instruction extension-set
  (let ((entry (find-extension)))
    (cond ((pair? entry)
           (set-cdr! entry *accumulator*)
           (goto finish-assignment (+ 2 (operand-b))))
          (else (goto advance 2)))))

(define-instruction extension-define
  (extend-frame! *environment* (operand-value) *accumulator*)
  (goto advance-or-collect 2))

;;; Global variables

(define (fetch-global)
  (set! *accumulator* (cell-value (operand-value)))
  (if (= *accumulator* unbound)
      (goto ask-for-global)
      (goto advance 2)))

(define-instruction global
  (goto fetch-global))

;;; The handler may come up with a value, by autoloading.

(define (ask-for-global)
  (push-frame! *environment* (ahead 2))
  (push! (cell-symbol (operand-value)))
  (goto call-handler "handle-unbound-variable" 1))

(define-instruction global-set
  (cond ((= (cell-value (operand-value)) unbound)
         (fail "unbound variable" (cell-symbol (operand-value)))
         (push-frame! *environment* (ahead 2))
         (goto signal-failure (intern "set!")))
        (else
         (set-cell-value! (operand-value) *accumulator*)
         (goto finish-assignment 2))))

(define-instruction global-define
  (set-cell-value! (operand-value) *accumulator*)
  (goto finish-assignment 2))

;;; Jumps

(define (take-jump)
  (goto advance (wide-operand-at *pc*)))

(define-instruction jump
  (goto take-jump))

(define-instruction jump-if-false
  (if (true? *accumulator*) (goto advance 1) (goto take-jump)))

(define-instruction jump-if-true
  (if (true? *accumulator*) (goto take-jump) (goto advance 1)))

(define-instruction empty-list->false
  (when (null? *accumulator*)
    (set! *accumulator* false))
  (goto advance 1))
