;;; The machine's registers and stack, and the step from one instruction to the next.
;;;
;;; Every handler ends in a tail call through the constant vector HANDLERS.  The
;;; Pre-Scheme compiler merges them into one C function that dispatches by computed
;;; goto, and keeps the busiest of these globals in C locals.

(define *pc* null-address)              ; the instruction being carried out
(define *sp* null-address)              ; the first free word of the stack
(define *accumulator* false)
(define *environment* system-namespace)

(define *stack* null-address)
(define *stack-limit* null-address)

;;; The stack

;;; Room above the limit, for calling a handler from anywhere.
(define stack-margin (words 16))

(define (push! value)
  (word-set! *sp* value)
  (set! *sp* (address+ *sp* word-size)))

(define (drop! count)
  (set! *sp* (address- *sp* (words count))))

(define (pop!)
  (drop! 1)
  (word-ref *sp*))

(define (below-top distance) (address- *sp* (words distance)))
(define (stack-ref distance) (word-ref (below-top distance)))

(define (stack-in-use) (address-difference *sp* *stack*))

(define (stack-has-room? size)
  (address<= (address+ *sp* size) *stack-limit*))

;;; Nothing points into the stack, so it can simply move.  Returns false if it may
;;; not grow that far.

(define (make-stack-room! size)
  (or (stack-has-room? size)
      (let ((needed (+ (stack-in-use) size))
            (most (quotient (heap-limit) 2)))
        (and (<= needed most)
             (move-stack! (min (* 2 needed) most))))))

(define (move-stack! size)
  (let ((larger (allocate-memory (+ size stack-margin)))
        (used (stack-in-use)))
    (and (not (null-address? larger))
         (begin
           (copy-memory! *stack* larger used)
           (deallocate-memory *stack*)
           (use-stack! larger size used)
           #t))))

(define (use-stack! start size used)
  (set! *stack* start)
  (set! *stack-limit* (address+ start size))
  (set! *sp* (address+ start used)))

(define (initialize-stack!)
  (let ((size (words 4096)))
    (use-stack! (allocate-memory (+ size stack-margin)) size 0)))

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

(define (ahead count) (address+ *pc* (words count)))

(define (advance count)
  (set! *pc* (ahead count))
  (goto dispatch))

(define (operand-a) (operand-a-at *pc*))
(define (operand-b) (operand-b-at *pc*))
(define (operand-value) (word-ref (ahead 1)))

;;; Collection.  An instruction that may have allocated ends in one of these two.

(define (dispatch-or-collect)
  (if (collection-wanted?)
      (goto collect-and-dispatch)
      (goto dispatch)))

(define (advance-or-collect count)
  (set! *pc* (ahead count))
  (goto dispatch-or-collect))

(define (collect-and-dispatch)
  (match (collect! relocate-machine! (stack-in-use))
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
    (do ((at *stack* (address+ at word-size)))
        ((address= at top))
      (relocate-word! at))))
