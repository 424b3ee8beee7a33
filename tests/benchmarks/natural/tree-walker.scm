;;; A tree-walking interpreter whose every step returns a result.
;;; Input: the argument of fib, and the number of rounds of a loop that sometimes fails.

(define-data-type value
  (nil)
  (bool (truth boolean))
  (int (n integer))
  (flo (x float)))

(define-data-type failure
  (wrong-type (wanted (^ char)))
  (division-by-zero)
  (too-deep (depth integer)))

(define-data-type operator (plus) (minus) (times) (over) (below))

(define-data-type form
  (constant (value value))
  (local (index integer))
  (assign (index integer) (source node))
  (binary (operator operator) (left node) (right node))
  (branch (test node) (then node) (otherwise node))
  (repeat (test node) (body node))
  (sequence (first node) (second node))
  (call (function integer) (argument node))
  (attempt (body node) (fallback node)))

(define-record-type node :node
  (make-node form)
  (form form node-form))

(define frame-size 4)
(define deepest 1000)
(define functions (make-flexvector))
(define stack (make-vector (* frame-size (+ deepest 1)) (nil)))

(define (and-then result next)
  (match result
    ((ok value) (next value))
    ((err reason) (err reason))))

(define (as-float value)
  (match value
    ((int n) (ok (inexact n)))
    ((flo x) (ok x))
    (else (err (wrong-type "number")))))

(define (as-boolean value)
  (match value
    ((bool truth) (ok truth))
    (else (err (wrong-type "boolean")))))

(define (on-integers operator m n)
  (match operator
    ((plus) (ok (int (+ m n))))
    ((minus) (ok (int (- m n))))
    ((times) (ok (int (* m n))))
    ((over) (if (= n 0) (err (division-by-zero)) (ok (int (quotient m n)))))
    ((below) (ok (bool (< m n))))))

(define (on-floats operator x y)
  (match operator
    ((plus) (flo (+ x y)))
    ((minus) (flo (- x y)))
    ((times) (flo (* x y)))
    ((over) (flo (/ x y)))
    ((below) (bool (< x y)))))

(define (operate operator a b)
  (define (as-floats)
    (and-then (as-float a)
      (lambda (x) (and-then (as-float b) (lambda (y) (ok (on-floats operator x y)))))))
  (match a
    ((int m) (match b
               ((int n) (on-integers operator m n))
               (else (as-floats))))
    (else (as-floats))))

(define (evaluate node depth)
  (define (slot index) (+ (* depth frame-size) index))
  (match (node-form node)
    ((constant value) (ok value))
    ((local index) (ok (vector-ref stack (slot index))))
    ((assign index source)
     (and-then (evaluate source depth)
       (lambda (value)
         (vector-set! stack (slot index) value)
         (ok value))))
    ((binary operator left right)
     (and-then (evaluate left depth)
       (lambda (a) (and-then (evaluate right depth) (lambda (b) (operate operator a b))))))
    ((branch test then otherwise)
     (and-then (and-then (evaluate test depth) as-boolean)
       (lambda (truth) (evaluate (if truth then otherwise) depth))))
    ((repeat test body)
     (let loop ()
       (match (and-then (evaluate test depth) as-boolean)
         ((ok #t) (match (evaluate body depth)
                    ((ok _) (loop))
                    ((err reason) (err reason))))
         ((ok #f) (ok (nil)))
         ((err reason) (err reason)))))
    ((sequence first second)
     (and-then (evaluate first depth) (lambda (ignored) (evaluate second depth))))
    ((call function argument)
     (and-then (evaluate argument depth)
       (lambda (value)
         (cond ((= depth deepest) (err (too-deep depth)))
               (else
                (vector-set! stack (slot frame-size) value)
                (evaluate (flexvector-ref functions function) (+ depth 1)))))))
    ((attempt body fallback)
     (match (evaluate body depth)
       ((ok value) (ok value))
       ((err _) (evaluate fallback depth))))))

(define (number n) (make-node (constant (int n))))
(define (real x) (make-node (constant (flo x))))
(define (get index) (make-node (local index)))
(define (put index source) (make-node (assign index source)))
(define (op operator left right) (make-node (binary operator left right)))
(define (both first second) (make-node (sequence first second)))
(define (invoke function argument) (make-node (call function argument)))

;; fib(n) = if n < 2 then n else fib(n - 1) + fib(n - 2)
(define (fib)
  (make-node (branch (op (below) (get 0) (number 2))
                     (get 0)
                     (op (plus)
                         (invoke 0 (op (minus) (get 0) (number 1)))
                         (invoke 0 (op (minus) (get 0) (number 2)))))))

;; For each i below n, sum = sum * 0.5 + (try n / (i - i / 7 * 7) else 0.25)
(define (series)
  (let* ((rest (op (minus) (get 1) (op (times) (op (over) (get 1) (number 7)) (number 7))))
         (term (make-node (attempt (op (over) (get 0) rest) (real 0.25))))
         (body (both (put 2 (op (plus) (op (times) (get 2) (real 0.5)) term))
                     (put 1 (op (plus) (get 1) (number 1))))))
    (both (both (put 1 (number 0)) (put 2 (number 0)))
          (both (make-node (repeat (op (below) (get 1) (get 0)) body))
                (get 2)))))

(define (report result)
  (match result
    ((ok (nil)) (display "nil"))
    ((ok (bool truth)) (display (if truth "true" "false")))
    ((ok (int n)) (display n))
    ((ok (flo x)) (display "about ") (display (exact x)))
    ((err (wrong-type wanted)) (display "expected a ") (display wanted))
    ((err (division-by-zero)) (display "division by zero"))
    ((err (too-deep depth)) (display "too deep at ") (display depth)))
  (newline))

(define (read-number)
  (receive (n eof? status) (read-integer (current-input-port))
    (if (or eof? (not (= status (enum errors no-errors))))
        (error "expected a number")
        n)))

(define (main)
  (let* ((n (read-number))
         (rounds (read-number)))
    (flexvector-add-back! functions (fib))
    (flexvector-add-back! functions (series))
    (report (evaluate (invoke 0 (number n)) 0))
    (report (evaluate (invoke 1 (number rounds)) 0))
    (report (evaluate (invoke 0 (number 5000)) 0))
    (report (evaluate (invoke 0 (make-node (constant (nil)))) 0))
    0))
