;;; Arithmetic on any mix of exact integers and flonums.  There are no fractions:
;;; a quotient that is not whole is a flonum.

(define (exact-integer? value) (or (fixnum? value) (bignum? value)))
(define (number? value) (or (exact-integer? value) (flonum? value)))

(define (whole? x) (and (finite? x) (= x (floor x))))

(define (integer? value)
  (or (exact-integer? value)
      (and (flonum? value) (whole? (flonum-value value)))))

(define (times-power-of-two x power)
  (if (= power 0) x (* x (expt 2.0 (inexact power)))))

;;; A flonum and a power of two, for a number that may be beyond any flonum.

(define (split-number number)
  (if (flonum? number) (values (flonum-value number) 0) (split-integer number)))

(define (number->float number)
  (call-with-values (lambda () (split-number number)) times-power-of-two))

(define (number-log number)
  (receive (x power) (split-number number)
    (if (infinite? (times-power-of-two x power))
        (+ (log x) (* (inexact power) (log 2.0)))
        (log (times-power-of-two x power)))))

;;; The angle depends only on the ratio, so both may shrink until they are flonums.

(define (number-atan a b)
  (let-values (((y y-power) (split-number a))
               ((x x-power) (split-number b)))
    (let ((excess (max 0 (- (max y-power x-power) 900))))
      (atan (times-power-of-two y (- y-power excess)) (times-power-of-two x (- x-power excess))))))

(define (inexact-power base power)
  (let ((x (number->float base)))
    (if (and (bignum? base) (infinite? x) (> x 0.0))
        (receive (x scale) (split-number base)
          (expt 2.0 (* power (+ (inexact scale) (/ (log x) (log 2.0))))))
        (expt x power))))

(define (number->exact number)
  (cond ((not (flonum? number)) number)
        ((integer? number) (flonum->integer (flonum-value number)))
        (else (fail "no exact integer equals" number))))

(define (either-flonum? a b) (or (flonum? a) (flonum? b)))

(define (arithmetic on-integers on-floats)
  (lambda (a b)
    (if (either-flonum? a b)
        (flonum (on-floats (number->float a) (number->float b)))
        (on-integers a b))))

(define (multiply-within-heap a b)
  (if (and (bignum? a) (bignum? b))
      (if-room-for (+ (object-size a) (object-size b)) 1 (lambda () (integer-multiply a b)))
      (integer-multiply a b)))

(define (divide-integers a b)
  (if (= b (fixnum 0))
      (fail "division by zero")
      (receive (whole rest) (integer-divide a b)
        (if (= rest (fixnum 0))
            whole
            (let-values (((x x-power) (split-integer a))
                         ((y y-power) (split-integer b)))
              (flonum (times-power-of-two (/ x y) (- x-power y-power))))))))

(define add (arithmetic integer-add fl+))
(define subtract (arithmetic integer-subtract fl-))
(define multiply (arithmetic multiply-within-heap fl*))
(define divide (arithmetic divide-integers fl/))

(define (negate number)
  (multiply number (fixnum -1)))

;;; Returns (DIVIDE dividend divisor), inexact if an operand is.

(define (divide-whole a b divide)
  (let ((divisor (number->exact b)))
    (if (= divisor (fixnum 0))
        (fail "division by zero")
        (let ((result (divide (number->exact a) divisor)))
          (if (either-flonum? a b) (flonum (number->float result)) result)))))

(define (integer-remainder a b)
  (receive (whole rest) (integer-divide a b)
    rest))

(define (integer-modulo a b)
  (define (below-zero? n) (< (integer-compare n (fixnum 0)) 0))
  (let ((rest (integer-remainder a b)))
    (if (or (= rest (fixnum 0)) (eq? (below-zero? rest) (below-zero? b)))
        rest
        (integer-add rest b))))

(define (number-quotient a b) (divide-whole a b integer-quotient))
(define (number-remainder a b) (divide-whole a b integer-remainder))
(define (number-modulo a b) (divide-whole a b integer-modulo))

;;; A flonum with the sign of A - B, or a NaN if they have no order.  Rounding can
;;; make different numbers look equal, so a tie with an exact one is settled exactly.

(define (compare-numbers a b)
  (if (either-flonum? a b)
      (let* ((x (number->float a))
             (y (number->float b)))
        (cond ((not (= x y)) (- x y))
              ((and (flonum? a) (flonum? b)) 0.0)
              ((infinite? x) (if (flonum? a) x (- x)))
              (else (inexact (integer-compare (number->exact a) (number->exact b))))))
      (inexact (integer-compare a b))))
