;;; The code is sixteen-bit words: an opcode, and for some an operand.

(define-enumeration op
  (constant                             ; up to `call`, with an operand
   local set-local global set-global jump jump-unless call
   return drop print show halt
   add subtract multiply divide less equal not pair head tail))

(define (has-operand? opcode) (<= opcode (enum op call)))

(define code (the (flexvector u16) (make-flexvector)))
(define constants (make-flexvector))
(define global-names (make-flexvector))

(define (here) (flexvector-length code))

(define (in-a-word n)
  (if (< n #xffff) n (complain "the program is too large")))

(define (emit! word)
  (flexvector-add-back! code (in-a-word word))
  (in-a-word (here)))

(define (emit-with! opcode operand)
  (emit! opcode)
  (emit! operand))

(define (emit-constant! value)
  (emit-with! (enum op constant) (flexvector-length constants))
  (flexvector-add-back! constants value))

;;; Emits a jump past whatever EMIT-SKIPPED! emits.
(define (skip-with! opcode emit-skipped!)
  (emit-with! opcode 0)
  (let ((target (- (here) 1)))
    (emit-skipped!)
    (flexvector-set! code target (here))))

(define (print-operand opcode operand)
  (match opcode
    ((enum op constant) (print-value (flexvector-ref constants operand)))
    ((or (enum op global) (enum op set-global)) (display (flexvector-ref global-names operand)))
    ((or (enum op jump) (enum op jump-unless)) (format #t "~4,'0x" operand))
    (_ (display operand))))

(define (disassemble function)
  (format #t "~a/~d:~%" (function-name function) (function-arity function))
  (let ((at (function-start function)))
    (while (< at (function-end function))
      (let* ((opcode (flexvector-ref code at))
             (name (enumerand->string opcode op)))
        (cond ((has-operand? opcode)
               (format #t "  ~4,'0x  ~12a" at name)
               (print-operand opcode (flexvector-ref code (+ at 1)))
               (newline)
               (set! at (+ at 2)))
              (else
               (format #t "  ~4,'0x  ~a~%" at name)
               (set! at (+ at 1))))))))
