;;; A stack machine, and an assembler for it that runs at compile time.
;;;
;;;   prescheme run examples/bytecode-vm.scm
;;;   prescheme compile examples/bytecode-vm.scm -o -
;;;
;;; Each instruction is a procedure that ends by calling the next.  In the C
;;; they are labels in one function, joined by computed gotos, and the
;;; assembled program is a static array.

(define-enumeration op
  (halt
   push dup drop swap over add subtract multiply less
   jump jump-if-zero call return print))

;;; The machine

(define code (make-vector 128 0))
(define stack (make-vector 256 0))
(define returns (make-vector 256 0))

(define *pc* 0)
(define *depth* 0)
(define *calls* 0)

(define (fetch!)
  (let ((word (vector-ref code *pc*)))
    (set! *pc* (+ *pc* 1))
    word))

(define (push! value)
  (vector-set! stack *depth* value)
  (set! *depth* (+ *depth* 1)))

(define (pop!)
  (set! *depth* (- *depth* 1))
  (vector-ref stack *depth*))

(define (peek index)
  (vector-ref stack (- *depth* index 1)))

(define handlers
  (make-vector op-count (lambda () (error "unknown instruction at" *pc*))))

(define (next)
  (goto (vector-ref handlers (fetch!))))

(define-syntax define-instruction
  (syntax-rules ()
    ((_ name body ...)
     (vector-set! handlers (enum op name) (lambda () body ... (goto next))))))

;;; The instructions

(vector-set! handlers (enum op halt) (lambda () (pop!)))

(define-instruction push (push! (fetch!)))
(define-instruction dup (push! (peek 0)))
(define-instruction over (push! (peek 1)))
(define-instruction drop (pop!))
(define-instruction jump (set! *pc* (fetch!)))

(define (with-operands! receiver)
  (let* ((right (pop!))
         (left (pop!)))
    (receiver left right)))

(define-instruction swap (with-operands! (lambda (a b) (push! b) (push! a))))
(define-instruction add (push! (with-operands! +)))
(define-instruction subtract (push! (with-operands! -)))
(define-instruction multiply (push! (with-operands! *)))
(define-instruction less (push! (if (with-operands! <) 1 0)))

(define-instruction jump-if-zero
  (let ((target (fetch!)))
    (when (= (pop!) 0)
      (set! *pc* target))))

(define-instruction call
  (let ((target (fetch!)))
    (vector-set! returns *calls* *pc*)
    (set! *calls* (+ *calls* 1))
    (set! *pc* target)))

(define-instruction return
  (set! *calls* (- *calls* 1))
  (set! *pc* (vector-ref returns *calls*)))

(define-instruction print
  (format #t "~d~%" (pop!)))

;;; The assembler.  Only the top level calls it, so none of it reaches the C.

(define *here* 0)

(define (emit! word)
  (vector-set! code *here* word)
  (set! *here* (+ *here* 1)))

(define-syntax assemble-item
  (syntax-rules (label)
    ((_ (label name)) (set! name *here*))
    ((_ (name operand ...)) (begin (emit! (enum op name)) (emit! operand) ...))))

;;; The first pass finds the labels, and the second uses them.
(define-syntax assemble
  (syntax-rules ()
    ((_ (name ...) item ...)
     (let ((name 0) ...)
       (do ((pass 0 (+ pass 1)))
           ((= pass 2))
         (set! *here* 0)
         (assemble-item item) ...)))))

;;; Prints the factorials of 1 to 10.
(assemble (loop done factorial base-case)
  (push 1)
  (label loop)
  (dup) (push 11) (less) (jump-if-zero done)
  (dup) (call factorial) (print)
  (push 1) (add) (jump loop)
  (label done)
  (drop) (push 0) (halt)

  (label factorial)
  (push 1) (over) (less) (jump-if-zero base-case)
  (dup) (push 1) (subtract) (call factorial) (multiply)
  (label base-case)
  (return))

(define (main)
  (next))
