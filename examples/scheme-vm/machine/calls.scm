;;; Calls and returns, and the ways in which they can go wrong.

(define-instruction prepare
  (push! *environment*)
  (push! false)
  (goto advance 1))

;;; Returns the number of arguments, like SLIDE-ARGUMENTS!.

(define (complete-frame!)
  (let ((count (operand-a)))
    (stack-set! (+ count 1) (return-address (ahead 1)))
    count))

(define (slide-arguments!)
  (let ((count (operand-a))
        (depth (operand-b)))
    (do ((distance count (- distance 1)))
        ((= distance 0))
      (stack-set! (+ distance depth) (stack-ref distance)))
    (drop! depth)
    count))

(define-instruction call
  (goto apply-procedure (complete-frame!)))

(define-instruction tail-call
  (goto apply-procedure (slide-arguments!)))

(define-instruction repeat
  (slide-arguments!)
  (set! *pc* (ahead (+ 1 (wide-operand-at (ahead 1)))))
  (if (events-pending?)
      (goto handle-event)
      (goto dispatch)))

(define (call-global arrange-arguments!)
  (set! *accumulator* (cell-value (operand-value)))
  (cond ((closure? *accumulator*)
         (set! *pc* (ahead 2))
         (goto enter-closure (arrange-arguments!)))
        (else (goto fetch-global))))

(define-instruction call-global
  (goto call-global complete-frame!))

(define-instruction tail-call-global
  (goto call-global slide-arguments!))

(define (pop-frame!)
  (set! *pc* (return-address->pc (stack-ref 1)))
  (set! *environment* (stack-ref 2))
  (drop! 2))

(define-instruction return
  (drop! (operand-a))
  (pop-frame!)
  (goto dispatch))

;;; Applying.  The procedure is in the accumulator, and the stack holds a frame
;;; under COUNT arguments.

(define (apply-procedure count)
  (cond ((closure? *accumulator*) (goto enter-closure count))
        ((primitive? *accumulator*) (goto apply-primitive count))
        (else (goto apply-other count))))

(define (start-closure!)
  (set! *environment* (closure-environment *accumulator*))
  (set! *pc* (code-start (closure-code *accumulator*))))

(define (enter-closure count)
  (let ((code (closure-code *accumulator*)))
    (cond ((and (= (code-arity code) (fixnum count))
                (stack-has-room? (fixnum-value (code-room code)))
                (not (events-pending?)))
           (start-closure!)
           (goto dispatch))
          (else (goto enter-carefully code count)))))

(define (enter-carefully code count)
  (let* ((required (fixnum-value (code-required code)))
         (named (+ required (fixnum-value (code-optional code)))))
    (cond ((or (< count required) (and (> count named) (= (code-rest code) false)))
           (fail "wrong number of arguments" (fixnum count))
           (drop! count)
           (goto signal-failure (code-name code)))
          ((not (make-stack-room! (fixnum-value (code-room code))))
           (goto overflow-stack))
          (else
           (do ((count count (+ count 1)))
               ((>= count named))
             (push! default-object))
           (when (true? (code-rest code))
             (push! (pop-list! (max 0 (- count named)))))
           (start-closure!)
           (if (events-pending?)
               (goto handle-event)
               (goto dispatch-or-collect))))))

(define (pop-list! count)
  (drop! count)
  (words->list *sp* count))

(define (apply-primitive count)
  (let* ((primitive *accumulator*)
         (result (call-primitive primitive (below-top count) count)))
    (drop! count)
    (cond ((failed?) (goto signal-failure (intern (primitive-name primitive))))
          (else
           (set! *accumulator* result)
           (pop-frame!)
           (goto dispatch-or-collect)))))

(define (apply-other count)
  (cond ((applicable? *accumulator*)
         (vector-copy! (below-top count) 1 (below-top count) 0 count)
         (stack-set! count *accumulator*)
         (drop! -1)
         (set! *accumulator* (applicable-procedure *accumulator*))
         (goto apply-procedure (+ count 1)))
        (else
         (fail "not a procedure" *accumulator*)
         (drop! count)
         (goto signal-failure false))))

;;; (apply-to-list procedure arguments)

(define-instruction apply
  (let* ((arguments (pop!))
         (count (list-length arguments)))
    (set! *accumulator* (pop!))
    (cond ((< count 0)
           (fail "not a list" arguments)
           (goto signal-failure (intern "apply")))
          ((make-stack-room! count)
           (for-each push! arguments)
           (goto apply-procedure count))
          (else (goto overflow-stack)))))

;;; Handlers are Scheme procedures in system variables.

(define (call-handler name count)
  (set! *accumulator* (system-value name))
  (when (= *accumulator* unbound)
    (error "scheme-vm: error while starting"))
  (goto apply-procedure count))

(define (handle-event)
  (push-frame! *environment* *pc*)
  (push! (intern (take-event!)))
  (goto call-handler "handle-event" 1))

;;; A frame is on top of the stack, for the error handler to return to.

(define (signal-failure who)
  (let ((failure (take-failure!)))
    (push! who)
    (push! (car failure))
    (push! (cdr failure))
    (goto call-handler "signal-error" 3)))

(define (overflow-stack)
  (fail "recursion too deep")
  (goto abandon-computation))

;;; Gives the error handler room to run by dropping the stack.  It can still
;;; escape through any continuation that the program has kept.

(define (abandon-computation)
  (reset-stack! false halt-code)
  (set! *environment* system-namespace)
  (goto signal-failure false))
