;;; The interpreter.  Its registers are pointers, and parameters of one loop.

;;; What a call must put back when it returns.
(define-struct frame (ip (^ u16)) (slots (^ integer)))

(define most-frames 1000)
(define stack-size 100000)

(define (run stack frames globals)
  (define start (flexvector-items code))
  (define pool (flexvector-items constants))
  (let/ec stop
    (let next ((ip start) (sp stack) (slots stack) (frame frames))

      (define (operand) (vector-ref ip 1))
      (define (peek depth) (vector-ref sp (- -1 depth)))

      (define (check ok? message)
        (unless ok?
          (format (current-error-port) "at ~4,'0x: ~a~%" (pointer-difference ip start) message)
          (stop 1)))

      ;; Goes on after an instruction of LENGTH words that has popped DROPPED values.
      (define-syntax continue
        (syntax-rules ()
          ((_ length dropped) (next (pointer+ ip length) (pointer+ sp (- dropped)) slots frame))
          ((_ length dropped pushed)
           (begin (vector-set! sp (- dropped) pushed)
                  (continue length (- dropped 1))))))

      (define-syntax arithmetic
        (syntax-rules ()
          ((_ operation ->value)
           (let ((a (peek 1)) (b (peek 0)))
             (check (and (number-value? a) (number-value? b)) "expected two numbers")
             (continue 1 2 (->value (operation (bits->flonum a) (bits->flonum b))))))))

      (define-syntax expected
        (syntax-rules ()
          ((_ type expression message)
           (let ((value expression))
             (check (is? type value) message)
             (unbox type value)))))

      (match (deref ip)
        ((enum op constant) (continue 2 0 (vector-ref pool (operand))))
        ((enum op local) (continue 2 0 (vector-ref slots (operand))))
        ((enum op global) (continue 2 0 (vector-ref globals (operand))))
        ((enum op set-local) (vector-set! slots (operand) (peek 0)) (continue 2 1))
        ((enum op set-global) (vector-set! globals (operand) (peek 0)) (continue 2 1))
        ((enum op jump) (next (pointer+ start (operand)) sp slots frame))
        ((enum op jump-unless)
         (if (truthy? (peek 0))
             (continue 2 1)
             (next (pointer+ start (operand)) (pointer+ sp -1) slots frame)))

        ((enum op call)
         (let* ((count (operand))
                (callee (expected function (peek count) "expected a function")))
           (check (= count (function-arity callee)) "wrong number of arguments")
           ;; No function pushes more values than it has words of code.
           (check (and (pointer<? frame (pointer+ frames most-frames))
                       (< (- (function-end callee) (function-start callee))
                          (- stack-size (pointer-difference sp stack))))
                  "stack overflow")
           (set! (deref frame) (make-frame (pointer+ ip 2) slots))
           (next (pointer+ start (function-start callee)) sp (pointer+ sp (- count))
                 (pointer+ frame 1))))

        ((enum op return)
         (let ((caller (pointer+ frame -1)))
           (vector-set! slots -1 (peek 0))
           (next (frame-ip (deref caller)) slots (frame-slots (deref caller)) caller)))

        ((enum op drop) (continue 1 1))
        ((enum op print) (print-value (peek 0)) (newline) (continue 1 1))
        ((enum op show)
         (disassemble (expected function (peek 0) "expected a function"))
         (continue 1 1))
        ((enum op halt) 0)
        ((enum op add) (arithmetic + flonum->bits))
        ((enum op subtract) (arithmetic - flonum->bits))
        ((enum op multiply) (arithmetic * flonum->bits))
        ((enum op divide) (arithmetic / flonum->bits))
        ((enum op less) (arithmetic < boolean->value))
        ((enum op equal) (continue 1 2 (boolean->value (same-value? (peek 1) (peek 0)))))
        ((enum op not) (continue 1 1 (boolean->value (not (truthy? (peek 0))))))
        ((enum op pair) (continue 1 2 (pair->value (peek 1) (peek 0))))
        ((enum op head) (continue 1 1 (pair-head (expected pair (peek 0) "expected a pair"))))
        ((enum op tail) (continue 1 1 (pair-tail (expected pair (peek 0) "expected a pair"))))))))

(define (new-values count)
  (cast (^ integer) (arena-allocate *heap* (* count (size-of integer)))))

;;; Gives the exit status.
(define (execute)
  (let ((globals (new-values (flexvector-length global-names))))
    (vector-fill! globals nil 0 (flexvector-length global-names))
    (let-storage ((frames (array frame most-frames)))
      (run (new-values stack-size) frames globals))))
