;;; Instructions that stand for calls of the commonest standard procedures.
;;;
;;; Each handles only the usual case, and otherwise makes the call after all.  The
;;; handlers are closures made at top level, one for each operation and each way
;;; of finding its operands; the compiler turns each into a plain piece of C.

(define-record-type operation :operation
  (make-operation name arity symbol)
  (name (^ char) operation-name)
  (arity integer operand-count)
  (symbol integer operation-symbol))    ; a root

;;; Indexed by each operation's first opcode.
(define operations (make-vector 256 (null-pointer)))

(define *next-opcode* first-operation-opcode)

(define (install-operations!)
  (do ((opcode first-operation-opcode (+ opcode 1)))
      ((= opcode *next-opcode*))
    (let ((operation (vector-ref operations opcode)))
      (unless (null-pointer? operation)
        (root-set! (operation-symbol operation) (intern (operation-name operation)))
        (set-cell-operation! (named-system-cell (operation-name operation))
                             (describe-operation opcode (operand-count operation)))))))

;;; Sets the handlers from OPCODE on, in the order of the enumeration OPERANDS.
;;; Each calls (PERFORM a b c), with FALSE for operands beyond ARITY.  Returns
;;; the next free opcode.

(define (add-handlers! opcode arity perform)
  (define (add! handler)
    (vector-set! handlers opcode handler)
    (set! opcode (+ opcode 1)))
  (case arity
    ((1) (add! (lambda () (goto perform *accumulator* false false)))
     (add! (lambda () (goto perform (stack-ref (operand-a)) false false))))
    ((2) (add! (lambda () (goto perform (pop!) *accumulator* false)))
     (add! (lambda () (goto perform *accumulator* (stack-ref (operand-b)) false)))
     (add! (lambda () (goto perform *accumulator* (operand-b) false)))
     (add! (lambda () (goto perform (stack-ref (operand-a)) (stack-ref (operand-b)) false)))
     (add! (lambda () (goto perform (stack-ref (operand-a)) (operand-b) false))))
    ((3) (add! (lambda ()
                 (drop! 2)
                 (goto perform (stack-ref 0) (stack-ref -1) *accumulator*)))))
  opcode)

;;; (PERFORM a b c otherwise) calls OTHERWISE to make the call after all.

(define (add-operation! name arity perform)
  (let ((opcode *next-opcode*))
    (define (perform-or-call a b c)
      (perform a b c (lambda () (goto call-instead opcode system-namespace a b c))))
    (vector-set! operations opcode (make-operation name arity (make-root false)))
    (set! *next-opcode* (add-handlers! opcode arity perform-or-call))))

(do ((arity 1 (+ arity 1)))
    ((> arity 3))
  (add-handlers! (redefined-opcode (first-operands arity)) arity
                 (lambda (a b c) (goto call-instead (operation-at *pc*) user-namespace a b c))))

(define (call-instead opcode namespace a b c)
  (let* ((operation (vector-ref operations opcode))
         (count (operand-count operation)))
    (if (= (opcode-at (ahead 1)) (enum op return))
        (drop! (operand-a-at (ahead 1)))
        (push-frame! *environment* (ahead 1)))
    (push! a)
    (when (> count 1) (push! b))
    (when (> count 2) (push! c))
    (set! *accumulator*
          (cell-value (global-cell (root-ref (operation-symbol operation)) namespace)))
    (goto apply-procedure count)))

;;; (define-operation name (operand ...) (test action ...) ...)

(define-syntax define-operation
  (syntax-rules ()
    ((_ name (a) . clauses) (define-operation name 1 (a b c) . clauses))
    ((_ name (a b) . clauses) (define-operation name 2 (a b c) . clauses))
    ((_ name (a b c) . clauses) (define-operation name 3 (a b c) . clauses))
    ((_ name arity (a b c) clause ...)
     (add-operation! name arity (lambda (a b c otherwise) (cond clause ... (else (otherwise))))))))

;;; Actions

(define (give value)
  (set! *accumulator* value)
  (goto advance 1))

(define (give-new value)
  (set! *accumulator* value)
  (goto advance-or-collect 1))

;;; A test is nearly always followed by a jump, which it takes without dispatching.

(define (decide truth)
  (set! *pc* (ahead 1))
  (cond ((not (= (opcode-at *pc*) (enum op jump-if-false)))
         (set! *accumulator* (boolean truth))
         (goto dispatch))
        (truth (goto advance 1))
        (else (goto take-jump))))

;;; Lists and identity

(define-operation "car" (x) ((pair? x) (give (car x))))
(define-operation "cdr" (x) ((pair? x) (give (cdr x))))
(define-operation "cadr" (x) ((and (pair? x) (pair? (cdr x))) (give (cadr x))))
(define-operation "cddr" (x) ((and (pair? x) (pair? (cdr x))) (give (cddr x))))
(define-operation "cons" (a b) (#t (give-new (cons a b))))
(define-operation "set-car!" (x y) ((pair? x) (set-car! x y) (give unspecified)))
(define-operation "set-cdr!" (x y) ((pair? x) (set-cdr! x y) (give unspecified)))

(define-operation "null?" (x) (#t (decide (null? x))))
(define-operation "pair?" (x) (#t (decide (pair? x))))
(define-operation "symbol?" (x) (#t (decide (symbol? x))))
(define-operation "not" (x) (#t (decide (= x false))))
(define-operation "eq?" (a b) (#t (decide (= a b))))
(define-operation "eqv?" (a b) ((or (not (object? b)) (symbol? b)) (decide (= a b))))

;;; Numbers

(define (flonums? a b)
  (and (flonum? a) (flonum? b)))

(define (define-arithmetic name on-fixnums on-floats)
  (add-operation! name 2
                  (lambda (a b c otherwise)
                    (match (if (fixnums? a b) (on-fixnums a b) (none))
                      ((some result) (give result))
                      (_ (guard (flonums? a b))
                         (give-new (flonum (on-floats (flonum-value a) (flonum-value b)))))
                      (_ (otherwise))))))

(define-arithmetic "+" checked+ fl+)
(define-arithmetic "-" checked- fl-)
(define-arithmetic "*" (lambda (a b) (checked* a (fixnum-value b))) fl*)

(define (define-division name divide)
  (define-operation name (a b)
    ((and (fixnums? a b) (> b 0)) (give (divide a b)))))

(define-division "quotient" (lambda (a b) (fixnum (quotient a b))))
(define-division "remainder" remainder)
(define-division "modulo" modulo)

(define (define-comparison name on-fixnums on-floats)
  (define-operation name (a b)
    ((fixnums? a b) (decide (on-fixnums a b)))
    ((flonums? a b) (decide (on-floats (flonum-value a) (flonum-value b))))))

(define-comparison "=" = fl=)
(define-comparison "<" < fl<)
(define-comparison ">" > fl>)
(define-comparison "<=" <= fl<=)
(define-comparison ">=" >= fl>=)

(define-operation "zero?" (x) ((fixnum? x) (decide (= x 0))))

;;; Vectors and strings.  A fixnum is eight times its value, so it is also the offset
;;; of a vector's element.

(define (element? vector index)
  (and (vector? vector)
       (fixnum? index)
       (< (integer->unsigned index) (integer->unsigned (object-size vector)))))

(define (element vector index)
  (cast (^ integer) (address+ (object-contents vector) index)))

(define-operation "vector-length" (v) ((vector? v) (give (object-size v))))
(define-operation "vector-ref" (v i) ((element? v i) (give (deref (element v i)))))

(define-operation "vector-set!" (v i x)
  ((element? v i) (set! (deref (element v i)) x) (give unspecified)))

(define-operation "string-length" (s) ((string? s) (give (fixnum (string-size s)))))
(define-operation "char=?" (a b) ((and (char? a) (char? b)) (decide (= a b))))

(define-operation "string-ref" (s i)
  ((and (string? s) (fixnum? i) (<= 0 i) (< (fixnum-value i) (string-size s)))
   (give (character (string-char s (fixnum-value i))))))
