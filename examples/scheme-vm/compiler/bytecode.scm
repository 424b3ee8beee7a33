;;; The instruction set, and the objects that hold instructions.
;;;
;;; The machine has an accumulator, a stack and an environment of heap frames.
;;; A call pushes the environment and a return address, then its arguments.  There
;;; is no frame pointer: the compiler knows how deep the stack is at each point,
;;; and finds a local variable by its distance from the top.

(define-enumeration op
  (constant           ; [value]
   push-constant      ; [value]
   local              ; distance
   push-local         ; distance
   push
   drop               ; count
   frame-ref          ; hops index
   push-frame-ref     ; hops index
   frame-set          ; hops index
   global             ; [cell]
   global-set         ; [cell]
   global-define      ; [cell]
   extension-ref      ; hops skip [symbol]: if a frame has gained it, use it and skip on
   extension-set      ; hops skip [symbol]
   extension-define   ; [symbol]
   bind               ; count size [scope]: move COUNT values to a new frame
   unbind
   environment
   closure            ; [code]
   jump               ; offset
   jump-if-false      ; offset
   jump-if-true       ; offset
   empty-list->false
   prepare            ; push the environment, and room for a return address
   call               ; count
   tail-call          ; count depth
   call-global        ; [cell], as GLOBAL, but hastens the CALL that follows
   tail-call-global   ; [cell], likewise
   repeat             ; count depth: as TAIL-CALL, but takes the JUMP that follows
   return             ; depth
   ;; The compiler emits none of these.
   apply capture resume underflow halt))

;;; An operation stands for a call of a standard procedure, such as CAR or +.  It
;;; has one opcode for each way of finding its operands, following those of OP.

(define-enumeration operands
  (accumulator                          ; of one operand
   local
   stack-accumulator accumulator-local accumulator-fixnum local-local local-fixnum
   stack-stack-accumulator))

(define (first-operands arity)
  (case arity
    ((1) (enum operands accumulator))
    ((2) (enum operands stack-accumulator))
    (else (enum operands stack-stack-accumulator))))

;;; What a cell says about its operation: the arity, and the first opcode.

(define (describe-operation opcode arity) (fixnum (+ (* opcode 4) arity)))
(define (operation-opcode operation) (quotient (fixnum-value operation) 4))
(define (operation-arity operation) (remainder (fixnum-value operation) 4))

(define (opcode-for operation operands)
  (+ (operation-opcode operation) (- operands (first-operands (operation-arity operation)))))

;;; The opcodes that call whatever the procedure's name is bound to by now.

(define (redefined-opcode operands) (+ op-count operands))

(define first-operation-opcode (+ op-count operands-count))

;;; An instruction is an immediate value, so code needs no special care from the
;;; collector, and the operands in brackets above are simply the next word.

(define-struct fields
  (tag u8)
  (opcode u8)
  (operation u8)                        ; its first opcode, if a program could redefine it
  (unused u8)
  (a s16)                               ; or the two together are one wide operand
  (b s16))

(define largest-operand 32767)

(define (wide-instruction opcode operand)
  (make-immediate (enum immediate instruction) (+ opcode (shift-left operand 24))))

(define (instruction opcode a b)
  (wide-instruction opcode (+ (bitwise-and a #xffff) (shift-left b 16))))

(define (redefinable instruction operation)
  (+ instruction (shift-left (operation-opcode operation) 16)))

(define (instruction? word) (immediate-of-kind? word (enum immediate instruction)))

(define (fields-at pc) (cast (^ fields) pc))

(define (opcode-at pc) (fields-opcode (deref (fields-at pc))))
(define (operation-at pc) (fields-operation (deref (fields-at pc))))
(define (operand-a-at pc) (fields-a (deref (fields-at pc))))
(define (operand-b-at pc) (fields-b (deref (fields-at pc))))
(define (wide-operand-at pc) (vector-ref (cast (^ s32) pc) 1))

;;; Before a program gives a standard name a new value, the code that it has
;;; compiled so far is changed to call that value.

(define (withdraw-operation! cell)
  (let ((operation (cell-operation cell)))
    (when (true? operation)
      (set-cell-operation! cell false)
      (for-each-heap-word
       (lambda (at)
         (when (and (instruction? (deref at))
                    (= (operation-at at) (operation-opcode operation)))
           (set! (fields-opcode (deref (fields-at at)))
                 (redefined-opcode (+ (first-operands (operation-arity operation))
                                      (- (opcode-at at) (operation-at at)))))))))))

;;; Code objects

(define-struct signature (required integer) (optional integer) (rest? boolean))

(define (fixed-signature count) (make-signature count 0 #f))

(define (signature-size parameters)
  (+ (signature-required parameters)
     (signature-optional parameters)
     (if (signature-rest? parameters) 1 0)))

(define-slots 0
  (code-arity)                          ; false unless the count is fixed
  (code-room)                           ; the words of stack that it needs
  (code-required)
  (code-optional)
  (code-rest)
  (code-name)
  (code-source))                        ; false for the VM's own procedures

(define code-header-slots 7)

(define (code-start code) (slot-pointer code code-header-slots))

(define (code-length code) (- (slot-count code) code-header-slots))

;;; (WORD-AT i) gives each of the LENGTH words.  DEPTH is the most stack in use.

(define (make-code name source parameters depth length word-at)
  (let ((code (allocate-object (enum kind code) (words (+ code-header-slots length)))))
    (match parameters
      ((make-signature required optional rest?)
       (initialize-slots! code 0
                          (if (or rest? (> optional 0)) false (fixnum required))
                          (fixnum depth) (fixnum required) (fixnum optional) (boolean rest?)
                          name source)))
    (do ((i 0 (+ i 1)))
        ((= i length) code)
      (set-slot! code (+ code-header-slots i) (word-at i)))))
