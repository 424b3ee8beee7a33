;;; A register machine whose handlers call an allocator, which may run a
;;; copying collector.  The bytecode builds, maps, reverses and sums lists.
;;; A value is twice an integer, or one more than the address of a pair.
;;; Input: the number of rounds.

(define-enumeration op
  (halt literal move add subtract multiply bit-and cons car cdr
   jump jump-if-zero jump-if-less call return))

(define register-count 4096)
(define window 8)                       ; registers in a frame
(define heap-bytes 262144)
(define pair-bytes 16)
(define moved -1)                       ; the car of a pair that has been copied

(define *code*)
(define *pc*)
(define *registers*)
(define *frame*)
(define *free*)
(define *limit*)
(define *spare*)
(define *collections* 0)

(define (operand n) (unsigned-byte-ref (address+ *pc* n)))
(define (register n) (address+ *frame* (* 8 (operand n))))
(define (source n) (word-ref (register n)))
(define (result! value) (word-set! (register 1) value))

;;; The heap

(define (pair-address value) (integer->address (- value 1)))
(define (pair-value address) (+ (address->integer address) 1))

(define (forward value)
  (if (= 0 (bitwise-and value 1))
      value
      (let ((old (pair-address value)))
        (if (not (= (word-ref old) moved))
            (let ((new *free*))
              (set! *free* (address+ new pair-bytes))
              (word-set! new (word-ref old))
              (word-set! (address+ new 8) (word-ref (address+ old 8)))
              (word-set! old moved)
              (word-set! (address+ old 8) (pair-value new))))
        (word-ref (address+ old 8)))))

(define (collect)
  (let ((space *spare*)
        (top (address+ *frame* (* 8 window))))
    (set! *spare* (address- *limit* heap-bytes))
    (set! *free* space)
    (set! *limit* (address+ space heap-bytes))
    (set! *collections* (+ *collections* 1))
    (do ((root *registers* (address+ root 8)))
        ((address= root top))
      (word-set! root (forward (word-ref root))))
    (do ((scan space (address+ scan 8)))
        ((address= scan *free*))
      (word-set! scan (forward (word-ref scan))))
    (if (address= *free* *limit*)
        (error "the heap is full"))))

(define (allocate-pair)
  (if (address= *free* *limit*)
      (collect))
  (let ((pair *free*))
    (set! *free* (address+ pair pair-bytes))
    pair))

;;; Instructions are four bytes: an opcode and three operands.

(define (unknown-opcode)
  (error "unknown opcode" (operand 0))
  -1)

(define handlers (make-vector op-count unknown-opcode))

(define-syntax define-opcode
  (syntax-rules ()
    ((define-opcode name body ...)
     (vector-set! handlers (enum op name) (lambda () body ...)))))

(define (continue-at pc)
  (set! *pc* pc)
  ((vector-ref handlers (operand 0))))

(define (continue)
  (goto continue-at (address+ *pc* 4)))

(define (continue-with value)
  (result! value)
  (goto continue))

(define (take-jump)
  (goto continue-at (address+ *code* (* 4 (operand 3)))))

(define-opcode halt (source 1))
(define-opcode literal (goto continue-with (* 2 (+ (operand 2) (* 256 (operand 3))))))
(define-opcode move (goto continue-with (source 2)))
(define-opcode add (goto continue-with (+ (source 2) (source 3))))
(define-opcode subtract (goto continue-with (- (source 2) (source 3))))
(define-opcode multiply (goto continue-with (* (source 2) (arithmetic-shift-right (source 3) 1))))
(define-opcode bit-and (goto continue-with (bitwise-and (source 2) (source 3))))
(define-opcode car (goto continue-with (word-ref (pair-address (source 2)))))
(define-opcode cdr (goto continue-with (word-ref (address+ (pair-address (source 2)) 8))))

(define-opcode cons
  (let ((pair (allocate-pair)))
    (word-set! pair (source 2))
    (word-set! (address+ pair 8) (source 3))
    (goto continue-with (pair-value pair))))

(define-opcode jump (goto take-jump))

(define-opcode jump-if-zero
  (if (= (source 1) 0) (goto take-jump) (goto continue)))

(define-opcode jump-if-less
  (if (< (source 1) (source 2)) (goto take-jump) (goto continue)))

;;; A procedure finds its caller's place in register 0 and its argument in 1.

(define-opcode call
  (let ((argument (source 2))
        (frame (address+ *frame* (* 8 window))))
    (word-set! frame (address-difference *pc* *code*))
    (word-set! (address+ frame 8) argument)
    (do ((i 2 (+ i 1)))
        ((= i window))
      (word-set! (address+ frame (* 8 i)) 0))
    (set! *frame* frame)
    (goto take-jump)))

(define-opcode return
  (let ((value (source 1)))
    (set! *pc* (address+ *code* (word-ref *frame*)))
    (set! *frame* (address- *frame* (* 8 window)))
    (goto continue-with value)))

;;; The program

(define *here* 0)

(define (emit! opcode a b c)
  (unsigned-byte-set! (address+ *code* *here*) opcode)
  (unsigned-byte-set! (address+ *code* (+ *here* 1)) a)
  (unsigned-byte-set! (address+ *code* (+ *here* 2)) b)
  (unsigned-byte-set! (address+ *code* (+ *here* 3)) c)
  (set! *here* (+ *here* 4)))

(define-syntax assemble
  (syntax-rules ()
    ((assemble (name a b c) ...)
     (begin (emit! (enum op name) a b c) ...))))

(define (assemble-program)
  (assemble
   ;; 0: for each round, add the sum of a reversed, mapped list to register 2.
   (literal 3 1 0) (literal 4 255 255) (jump-if-zero 1 0 12)
   (call 5 1 13) (call 5 5 20) (call 5 5 28) (call 5 5 33)
   (move 6 5 0) (add 2 2 6) (bit-and 2 2 4) (subtract 1 1 3) (jump 0 0 2)
   (halt 2 0 0)
   ;; 13: a list of 200 integers
   (literal 3 1 0) (literal 4 200 0) (add 4 4 1)
   (cons 2 1 2) (add 1 1 3) (jump-if-less 1 4 16) (return 2 0 0)
   ;; 20: map, recursively
   (jump-if-zero 1 0 27) (car 2 1 0) (cdr 3 1 0) (call 3 3 20)
   (multiply 4 2 2) (move 1 3 0) (cons 1 4 1) (return 1 0 0)
   ;; 28: reverse
   (jump-if-zero 1 0 19) (car 3 1 0) (cons 2 3 2) (cdr 1 1 0) (jump 0 0 28)
   ;; 33: sum
   (jump-if-zero 1 0 19) (car 3 1 0) (add 2 2 3) (cdr 1 1 0) (jump 0 0 33)))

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
  (set! *code* (allocate-memory 1024))
  (assemble-program)
  (set! *registers* (allocate-memory (* 8 register-count)))
  (set! *frame* *registers*)
  (do ((i 0 (+ i 1)))
      ((= i window))
    (word-set! (address+ *frame* (* 8 i)) 0))
  (word-set! (address+ *frame* 8) (* 2 (read-size)))
  (set! *free* (allocate-memory heap-bytes))
  (set! *limit* (address+ *free* heap-bytes))
  (set! *spare* (allocate-memory heap-bytes))
  (report "result" (quotient (continue-at *code*) 2))
  (report "collections" *collections*)
  0)
