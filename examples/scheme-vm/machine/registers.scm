;;; The machine's registers and stack, and the step from one instruction to the next.
;;;
;;; Every handler ends in a tail call through the constant vector HANDLERS.  The
;;; Pre-Scheme compiler merges them into one C function that dispatches by computed
;;; goto, and keeps the busiest of these globals in C locals.

(define *pc* (null-pointer))            ; the instruction being carried out
(define *sp* (null-pointer))            ; the first free word of the stack
(define *accumulator* false)
(define *environment* system-namespace)

(define *stack* (null-pointer))
(define *stack-limit* (null-pointer))

;;; The stack.  Its sizes are in words.

;;; Room above the limit, for calling a handler from anywhere.
(define stack-margin 16)

(define (push! value)
  (set! (deref *sp*) value)
  (set! *sp* (pointer+ *sp* 1)))

(define (drop! count)
  (set! *sp* (below-top count)))

(define (pop!)
  (drop! 1)
  (deref *sp*))

(define (below-top distance) (pointer+ *sp* (- distance)))
(define (stack-ref distance) (deref (below-top distance)))
(define (stack-set! distance value) (set! (deref (below-top distance)) value))

(define (stack-depth) (pointer-difference *sp* *stack*))

(define (stack-has-room? size)
  (<= size (pointer-difference *stack-limit* *sp*)))

;;; Nothing points into the stack, so it can simply move.  Returns false if it may
;;; not grow that far.

(define (make-stack-room! size)
  (or (stack-has-room? size)
      (let ((needed (+ (stack-depth) size))
            (most (quotient (heap-limit) (words 2))))
        (and (<= needed most)
             (move-stack! (min (* 2 needed) most))))))

(define (move-stack! size)
  (let ((larger (make-vector (+ size stack-margin) 0))
        (depth (stack-depth)))
    (and (not (null-pointer? larger))
         (begin
           (vector-copy! larger 0 *stack* 0 depth)
           (deallocate *stack*)
           (use-stack! larger size depth)
           #t))))

(define (use-stack! start size depth)
  (set! *stack* start)
  (set! *stack-limit* (pointer+ start size))
  (set! *sp* (pointer+ start depth)))

(define (initialize-stack!)
  (let ((size 4096))
    (use-stack! (make-vector (+ size stack-margin) 0) size 0)))

;;; A call's frame is the caller's environment under a return address.

(define (return-address pc) (tagged pc (enum tag return-address)))
(define (return-address? word) (= (tag-of word) (enum tag return-address)))
(define (return-address->pc word) (untagged word (enum tag return-address)))

(define (push-frame! environment pc)
  (push! environment)
  (push! (return-address pc)))

;;; Dispatch

(define handlers
  (make-vector 256 (lambda () (error "scheme-vm: unknown opcode" (opcode-at *pc*)))))

(define-syntax define-instruction
  (syntax-rules ()
    ((_ name body ...)
     (vector-set! handlers (enum op name) (lambda () body ...)))))

(define (dispatch)
  (goto (vector-ref handlers (opcode-at *pc*))))

(define (ahead count) (pointer+ *pc* count))

(define (advance count)
  (set! *pc* (ahead count))
  (goto dispatch))

(define (operand-a) (operand-a-at *pc*))
(define (operand-b) (operand-b-at *pc*))
(define (operand-value) (deref (ahead 1)))

;;; Collection.  An instruction that may have allocated ends in one of these two.

(define (dispatch-or-collect)
  (if (collection-wanted?)
      (goto collect-and-dispatch)
      (goto dispatch)))

(define (advance-or-collect count)
  (set! *pc* (ahead count))
  (goto dispatch-or-collect))

(define (collect-and-dispatch)
  (match (collect! relocate-machine! (words (stack-depth)))
    ((early) (goto dispatch))
    ((made-room)
     (post-event! (enum event collection))
     (goto dispatch))
    ((heap-full)
     (fail-for-memory)
     (goto abandon-computation))))

(define (relocate-machine!)
  (set! *pc* (return-address->pc (relocate (return-address *pc*))))
  (set! *accumulator* (relocate *accumulator*))
  (set! *environment* (relocate *environment*))
  (let ((top *sp*))
    (do ((at *stack* (pointer+ at 1)))
        ((eq? at top))
      (relocate-word! at))))
