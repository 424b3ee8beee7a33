;;; First-class continuations, and starting and stopping the machine.
;;;
;;; Capturing moves the whole stack to the heap, and leaves one frame that returns
;;; to the UNDERFLOW instruction with the continuation as its environment.  That
;;; brings back a few frames at a time, so a capture costs only as much as was
;;; pushed since the last one, however deep the stack is.

(define-object-type (enum kind continuation) continuation? make-continuation
  (saved continuation-words)            ; a vector, shared with longer continuations
  (length continuation-length))

(define halt-code (make-root false))
(define underflow-code (make-root false))

(define (reset-stack! environment code)
  (set! *sp* *stack*)
  (push-frame! environment (code-start (root-ref code))))

(define (capture-continuation!)
  (if (continuation? (stack-ref 2))
      (stack-ref 2)
      (let ((saved (allocate-object (enum kind vector) (words (stack-depth)))))
        (vector-copy! (slot-pointer saved 0) 0 *stack* 0 (stack-depth))
        (let ((continuation (make-continuation saved (fixnum (slot-count saved)))))
          (reset-stack! continuation underflow-code)
          continuation))))

(define words-restored-at-once 24)

;;; The stack never shrinks, so what fitted before fits again.

(define (restore-continuation continuation)
  (let* ((saved (continuation-words continuation))
         (end (fixnum-value (continuation-length continuation)))
         (start (do ((start (max 0 (- end words-restored-at-once)) (- start 1)))
                    ((or (<= start 2) (return-address? (slot saved (- start 1))))
                     (if (<= start 2) 0 start)))))
    (if (= start 0)
        (set! *sp* *stack*)
        (reset-stack! (make-continuation saved (fixnum start)) underflow-code))
    (do ((i start (+ i 1)))
        ((= i end))
      (push! (slot saved i)))
    (pop-frame!)
    (goto dispatch-or-collect)))

;;; (capture receiver)

(define-instruction capture
  (set! *accumulator* (pop!))
  (push! (capture-continuation!))
  (goto apply-procedure 1))

;;; (resume continuation value)

(define-instruction resume
  (set! *accumulator* (pop!))
  (goto restore-continuation (pop!)))

(define-instruction underflow
  (goto restore-continuation *environment*))

(define-instruction halt
  *accumulator*)

(define (one-instruction-code name arity opcode)
  (make-code name false (fixed-signature arity) arity 1 (lambda (i) (instruction opcode 0 0))))

(define (define-control! name arity opcode)
  (define-system-value! name
    (make-closure (one-instruction-code (intern name) arity opcode) system-namespace)))

(define (initialize-machine!)
  (initialize-stack!)
  (root-set! halt-code (one-instruction-code false 0 (enum op halt)))
  (root-set! underflow-code (one-instruction-code false 0 (enum op underflow)))
  (define-control! "apply-to-list" 2 (enum op apply))
  (define-control! "capture" 1 (enum op capture))
  (define-control! "resume" 2 (enum op resume))
  (install-operations!))

;;; Calls THUNK and returns its value.  Any value that is not in a root is stale
;;; afterwards.

(define (run thunk)
  (reset-stack! false halt-code)
  (set! *accumulator* thunk)
  (goto apply-procedure 0))
