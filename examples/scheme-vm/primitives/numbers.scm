;;; Primitives on numbers.

(define-type a-number number? "not a number")
(define-type a-float number? "not a number" number->float)
(define-type an-integer integer? "not an integer")

(define (radix? value)
  (and (fixnum? value) (<= 2 (fixnum-value value) 36)))

(define-type a-radix radix? "not a radix" fixnum-value)

(define-predicate "number?" number?)
(define-predicate "integer?" integer?)
(define-predicate "fixnum?" fixnum?)
(define-predicate "flonum?" flonum?)

(define-primitive "exact?" ((n a-number)) (boolean (not (flonum? n))))
(define-primitive "inexact?" ((n a-number)) (boolean (flonum? n)))
(define-primitive "exact->inexact" ((x a-float)) (flonum x))
(define-primitive "inexact->exact" ((n a-number)) (number->exact n))
(define-primitive "zero?" ((x a-float)) (boolean (= x 0.0)))

(define (define-numeric name least action)
  (define-variadic name least number? "not a number" action))

(define (define-fold name least combine of-none of-one)
  (define-numeric name least
    (lambda ()
      (case (argument-count)
        ((0) of-none)
        ((1) (of-one (argument 0)))
        (else (fold-arguments combine 1 (argument 0)))))))

(define-fold "+" 0 add (fixnum 0) (lambda (n) n))
(define-fold "*" 0 multiply (fixnum 1) (lambda (n) n))
(define-fold "-" 1 subtract false negate)
(define-fold "/" 1 divide false (lambda (n) (divide (fixnum 1) n)))

(define (define-comparison name holds?)
  (define-numeric name 1
    (lambda ()
      (boolean (arguments-ordered? (lambda (a b) (holds? (compare-numbers a b) 0.0)))))))

(define-comparison "=" fl=)
(define-comparison "<" fl<)
(define-comparison ">" fl>)
(define-comparison "<=" fl<=)
(define-comparison ">=" fl>=)

(define-primitive "quotient" ((a an-integer) (b an-integer)) (number-quotient a b))
(define-primitive "remainder" ((a an-integer) (b an-integer)) (number-remainder a b))
(define-primitive "modulo" ((a an-integer) (b an-integer)) (number-modulo a b))

(define (define-rounding name round)
  (define-primitive name ((n a-number))
    (if (flonum? n) (flonum (round (flonum-value n))) n)))

(define-rounding "floor" floor)
(define-rounding "ceiling" ceiling)
(define-rounding "truncate" truncate)
(define-rounding "round" round)

(define (define-function name function)
  (define-primitive name ((x a-float))
    (flonum (function x))))

(define-function "exp" exp)
(define-function "sin" sin)
(define-function "cos" cos)
(define-function "tan" tan)
(define-function "asin" asin)
(define-function "acos" acos)
(define-function "inexact-sqrt" sqrt)

(define-primitive "log" ((n a-number)) (flonum (number-log n)))
(define-primitive "atan" ((y a-number) (x a-number (fixnum 1))) (flonum (number-atan y x)))
(define-primitive "inexact-expt" ((x a-number) (y a-float)) (flonum (inexact-power x y)))

(define-primitive "fixnum-and" ((a a-fixnum) (b a-fixnum)) (fixnum (bitwise-and a b)))

(define-primitive "number->string" ((n a-number) (radix a-radix (fixnum 10)))
  (if (and (flonum? n) (not (= radix 10)))
      (fail "an inexact number needs radix 10" n)
      (text->string (number->text n radix))))

(define-primitive "string->number" ((string a-string) (radix a-radix (fixnum 10)))
  (if (text? string) (text->number (string-text string) radix) false))
