;;; A register machine for a Cortex-M3 with no operating system and no C library.
;;; README.md has the commands that build it and boot it.

;;; The board

(define-struct uart
  (data (volatile u32))
  (reserved (array u32 5))
  (flags (volatile u32)))

(define uart0 (cast (^ uart) (integer->address #x4000c000)))
(define transmitter-full #x20)

(define (send! byte)
  (if (= 0 (bitwise-and (uart-flags (deref uart0)) transmitter-full))
      (set! (uart-data (deref uart0)) (char->integer byte))
      (send! byte)))

;;; The hooks, which stand in for the C library

(define (prescheme-write-byte byte port)
  (the integer port)
  (send! byte))

(define (prescheme-fail message)
  (display "stopped: ")
  (display (the string message))
  (newline)
  (values))

;; Nothing is ever freed, so there is no `prescheme-deallocate`.
(define heap-words 256)
(define heap (make-vector heap-words 0))
(define *words-used* 0)

(define (prescheme-allocate size)
  (let ((start *words-used*)
        (words (* 2 (quotient (+ size 7) 8))))
    (cond ((> words (- heap-words start)) null-address)
          (else (set! *words-used* (+ start words))
                (address+ (cast address heap) (* start (size-of integer)))))))

;;; The machine. An instruction is four bytes: an operation and three operands.

(define-enumeration op (halt constant add multiply remainder jump-if-less jump-if-zero print))

(define code (make-u8vector 128 0))

(define *separator* "")

(define (print! n)
  (display *separator*)
  (display n)
  (set! *separator* " "))

(define (run registers pc)
  (define (operand index) (vector-ref code (+ (* 4 pc) index)))
  (define (register index) (vector-ref registers (operand index)))
  (define (next) (run registers (+ pc 1)))
  (define (result! value) (vector-set! registers (operand 1) value))
  (match (operand 0)
    ((enum op halt) (register 1))
    ((enum op constant) (result! (operand 2)) (next))
    ((enum op add) (result! (+ (register 2) (register 3))) (next))
    ((enum op multiply) (result! (* (register 2) (register 3))) (next))
    ((enum op remainder) (result! (remainder (register 2) (register 3))) (next))
    ((enum op jump-if-less) (if (< (register 2) (register 3)) (run registers (operand 1)) (next)))
    ((enum op jump-if-zero) (if (= (register 2) 0) (run registers (operand 1)) (next)))
    ((enum op print) (print! (register 1)) (next))
    (_ (error "unknown instruction at" pc))))

;;; The assembler runs at compile time.

(define *length* 0)

(define (emit! byte)
  (vector-set! code *length* byte)
  (set! *length* (+ *length* 1)))

(define-syntax assemble
  (syntax-rules ()
    ((_ (name a b c) ...)
     (begin (begin (emit! (enum op name)) (emit! a) (emit! b) (emit! c)) ...))))

;; Prints the primes below 60, and gives their number.
(let ((one 0) (limit 1) (n 2) (divisor 3) (scratch 4) (count 5))
  (assemble
    (constant one 1 0)
    (constant limit 60 0)
    (constant n 2 0)
    (constant divisor 1 0)               ; 3: try n
    (add divisor divisor one)            ; 4: try the next divisor
    (multiply scratch divisor divisor)
    (jump-if-less 10 n scratch)
    (remainder scratch n divisor)
    (jump-if-zero 12 scratch 0)
    (jump-if-less 4 one n)
    (print n 0 0)                        ; 10: it is prime
    (add count count one)
    (add n n one)                        ; 12
    (jump-if-less 3 n limit)
    (halt count 0 0)))

(define (main)
  (let ((count (run (make-vector 8 0) 0)))
    (newline)
    (display count)
    (display " primes")
    (newline)
    0))
