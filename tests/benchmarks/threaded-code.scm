;;; Direct-threaded code, as in a Forth: each instruction is a record that
;;; holds the procedure to run it.  The code, which is built at run time, finds
;;; Fibonacci numbers and the lengths of Collatz sequences.
;;; Input: the number of rounds.

(define-record-type instruction :instruction
  (make-instruction action operand next target)
  (action (=> () integer) instruction-action)
  (operand integer instruction-operand)
  (next instruction instruction-next set-instruction-next!)
  (target instruction instruction-target set-instruction-target!))

(define stack-size 256)

(define *instruction*)
(define *top*)                          ; the top of the data stack
(define *stack*)                        ; the rest of it
(define *depth* 0)
(define *returns*)
(define *return-depth* 0)

(define (run instruction)
  (set! *instruction* instruction)
  (goto (instruction-action instruction)))

(define (next) (goto run (instruction-next *instruction*)))
(define (jump) (goto run (instruction-target *instruction*)))

(define (second) (vector-ref *stack* (- *depth* 1)))

(define (pop!)
  (set! *depth* (- *depth* 1))
  (vector-ref *stack* *depth*))

(define (replace value)
  (set! *top* value)
  (goto next))

(define (push value)
  (vector-set! *stack* *depth* *top*)
  (set! *depth* (+ *depth* 1))
  (goto replace value))

;;; The actions

(define (halt) *top*)
(define (literal) (goto push (instruction-operand *instruction*)))
(define (dup) (goto push *top*))
(define (over) (goto push (second)))
(define (drop) (goto replace (pop!)))
(define (add) (goto replace (+ (pop!) *top*)))
(define (add-literal) (goto replace (+ *top* (instruction-operand *instruction*))))
(define (multiply) (goto replace (* (pop!) *top*)))
(define (halve) (goto replace (arithmetic-shift-right *top* 1)))
(define (bit-and) (goto replace (bitwise-and (pop!) *top*)))
(define (less) (goto replace (if (< (pop!) *top*) 1 0)))

(define (swap)
  (let ((value (second)))
    (vector-set! *stack* (- *depth* 1) *top*)
    (goto replace value)))

(define (branch-if-zero)
  (let ((flag *top*))
    (set! *top* (pop!))
    (if (= flag 0) (goto jump) (goto next))))

(define (call)
  (vector-set! *returns* *return-depth* (instruction-next *instruction*))
  (set! *return-depth* (+ *return-depth* 1))
  (goto jump))

(define (return)
  (set! *return-depth* (- *return-depth* 1))
  (goto run (vector-ref *returns* *return-depth*)))

;;; The program.  The operand of a jump is the number of its target.

(define *code*)
(define *here* 0)

(define (emit! action operand)
  (vector-set! *code* *here* (make-instruction action operand (null-pointer) (null-pointer)))
  (set! *here* (+ *here* 1)))

(define-syntax assemble
  (syntax-rules ()
    ((assemble (action operand) ...)
     (begin (emit! action operand) ...))))

(define (assemble-program)
  (assemble
   ;; 0: rounds -> total
   (literal 0) (over 0) (branch-if-zero 15)
   (over 0) (literal 7) (bit-and 0) (call 16) (add 0)
   (over 0) (call 32) (add 0) (swap 0) (add-literal -1) (swap 0) (jump 1)
   (halt 0)
   ;; 16: n -> the Fibonacci number of n + 5
   (add-literal 5)
   (dup 0) (literal 2) (less 0) (branch-if-zero 22) (return 0)
   (add-literal -1) (dup 0) (call 17) (swap 0) (add-literal -1) (call 17) (add 0) (return 0)
   ;; 30: steps 1 -> steps
   (drop 0) (return 0)
   ;; 32: n -> the length of its Collatz sequence
   (literal 0) (swap 0)
   (dup 0) (add-literal -1) (branch-if-zero 30) (swap 0) (add-literal 1) (swap 0)
   (dup 0) (literal 1) (bit-and 0) (branch-if-zero 47)
   (literal 3) (multiply 0) (add-literal 1) (halve 0) (jump 34)))

(define (link!)
  (do ((i 0 (+ i 1)))
      ((= i *here*))
    (let* ((instruction (vector-ref *code* i))
           (operand (instruction-operand instruction)))
      (if (< (+ i 1) *here*)
          (set-instruction-next! instruction (vector-ref *code* (+ i 1))))
      (if (and (>= operand 0) (< operand *here*))
          (set-instruction-target! instruction (vector-ref *code* operand))))))

(define (read-size)
  (receive (n eof? status)
      (read-integer (current-input-port))
    (if eof? 0 n)))

(define (report label n)
  (let ((out (current-output-port)))
    (write-string label out)
    (write-char #\space out)
    (write-integer n out)
    (newline out)))

(define (main)
  (set! *code* (make-vector 64 (null-pointer)))
  (set! *stack* (make-vector stack-size 0))
  (set! *returns* (make-vector stack-size (null-pointer)))
  (assemble-program)
  (link!)
  (set! *top* (read-size))
  (report "total" (run (vector-ref *code* 0)))
  0)
