;;; Collects the instructions of a procedure, and tracks how deep its stack is.

;;; The procedures being assembled, each after the one that it is nested in.
(define output (make-flexvector))

(define *depth* 0)
(define *greatest-depth* 0)

(define (depth) *depth*)

(define (set-depth! depth)
  (set! *depth* depth)
  (set! *greatest-depth* (max depth *greatest-depth*)))

(define (deepen! count)
  (set-depth! (+ *depth* count)))

(define (here) (flexvector-length output))

(define (emit-word! word)
  (flexvector-add-back! output word))

(define (small-operand? n)
  (<= (- largest-operand) n largest-operand))

(define (emit! opcode a b)
  (unless (and (small-operand? a) (small-operand? b))
    (fail "too many variables or operands"))
  (emit-word! (instruction opcode a b)))

(define (emit-plain! opcode)
  (emit! opcode 0 0))

(define (emit-with-value! opcode value)
  (emit-plain! opcode)
  (emit-word! value))

;;; Emits a jump over whatever EMIT-SKIPPED! emits.

(define (jump-over! opcode emit-skipped!)
  (let ((jump (start-jump!)))
    (emit-skipped!)
    (land-jump! jump opcode)))

(define (start-jump!)
  (emit-word! false)
  (- (here) 1))

(define (land-jump! jump opcode)
  (flexvector-set! output jump (wide-instruction opcode (- (here) jump))))

(define (assemble name source parameters emit-body!)
  (let ((start (here))
        (outer-depth *depth*)
        (outer-greatest *greatest-depth*))
    (set! *depth* 0)
    (set! *greatest-depth* 0)
    (emit-body!)
    (let ((code (make-code name source parameters *greatest-depth* (- (here) start)
                           (lambda (i) (flexvector-ref output (+ start i))))))
      (while (> (here) start)
        (flexvector-remove-back! output))
      (set! *depth* outer-depth)
      (set! *greatest-depth* outer-greatest)
      code)))
