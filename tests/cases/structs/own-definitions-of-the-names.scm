;;; A program may use the names of these forms and types for its own things.

(define-record-type (array a b) :array (make-array a b) (a a array-a) (b b array-b))
(define-data-type (volatile a) (fleeting (value a)))
(define-record-type holder :holder
  (make-holder pair state)
  (pair (array integer char) holder-pair)
  (state (volatile integer) holder-state))

(define (deref n) (+ n 1))
(define (pointer+ a b) (* a b))
(define (cast a b) (- a b))
(define size-of 4)
(define-syntax define-struct (syntax-rules () ((_ name value) (define name value))))
(define-struct zero-of 5)

(define (main)
  (let ((holder (make-holder (make-array 1 #\x) (fleeting 2))) (pointer-to 6) (let-storage 7))
    (display (array-b (holder-pair holder)))
    (display (match (holder-state holder) ((fleeting n) n)))
    (display (cast (pointer+ (deref size-of) zero-of) (+ pointer-to let-storage)))
    (newline)
    0))
