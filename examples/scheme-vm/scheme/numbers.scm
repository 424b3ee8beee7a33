;;; The numeric procedures that the primitives leave to Scheme.

(define (complex? value) (number? value))
(define (real? value) (number? value))
(define (rational? value) (and (number? value) (= (- value value) 0)))

(define (exact-integer? value) (and (integer? value) (exact? value)))

(define (positive? n) (> n 0))
(define (negative? n) (< n 0))
(define (even? n) (= (remainder n 2) 0))
(define (odd? n) (not (= (remainder n 2) 0)))

(define (abs n) (if (< n 0) (- n) n))

(define (choose first? a b)
  (let ((chosen (if first? a b)))
    (if (or (flonum? a) (flonum? b)) (exact->inexact chosen) chosen)))

(define (max n . rest) (fold-left (lambda (a b) (choose (> a b) a b)) (+ n) rest))
(define (min n . rest) (fold-left (lambda (a b) (choose (< a b) a b)) (+ n) rest))

(define (gcd-of-two a b)
  (if (= b 0) (abs (+ a b)) (gcd-of-two b (remainder a b))))

(define (lcm-of-two a b)
  (if (or (= a 0) (= b 0)) (* a b) (abs (* a (quotient b (gcd-of-two a b))))))

(define (gcd . integers) (fold-left gcd-of-two 0 integers))
(define (lcm . integers) (fold-left lcm-of-two 1 integers))

(define (denominator n)
  (check 'denominator rational? "not a rational number" n)
  (do ((n n (* n 2))
       (scale (if (exact? n) 1 1.) (* scale 2)))
      ((integer? n) scale)))

(define (numerator n) (* n (denominator n)))

;;; The simplest fraction in an interval, by continued fractions.

(define (rationalize x tolerance)
  (define (simplest low high)
    (let ((whole (floor low)))
      (cond ((= whole low) whole)
            ((< whole (floor high)) (+ whole 1))
            (else (+ whole (/ (simplest (/ (- high whole)) (/ (- low whole)))))))))
  (let ((low (- x (abs tolerance)))
        (high (+ x (abs tolerance))))
    (cond ((not (rational? x)) x)
          ((> low 0) (simplest low high))
          ((< high 0) (- (simplest (- high) (- low))))
          ((exact? low) 0)
          (else 0.))))

(define (integer-sqrt n)
  (let ((estimate (inexact-sqrt n)))
    (let improve ((root (if (integer? (ceiling estimate))
                            (inexact->exact (ceiling (* estimate 1.000001)))
                            (expt 2 (* 2 (string-length (number->string n 16)))))))
      (let ((better (quotient (+ root (quotient n root)) 2)))
        (if (< better root) (improve better) root)))))

(define (sqrt n)
  (cond ((< n 0) (complain 'sqrt "negative argument" n))
        ((flonum? n) (inexact-sqrt n))
        ((= n 0) 0)
        (else
         (let ((root (integer-sqrt n)))
           (cond ((= (* root root) n) root)
                 ((fixnum? root) (inexact-sqrt n))
                 (else (exact->inexact root)))))))

(define (expt base power)
  (cond ((flonum? power) (inexact-expt base power))
        ((= power 0) (if (exact? base) 1 1.))
        ((flonum? base) (inexact-expt base power))
        ((< power 0) (/ (expt base (- power))))
        ((and (> (abs base) 1) (> power (* 8 (heap-limit)))) (complain 'expt "out of memory"))
        ((even? power) (let ((root (expt base (quotient power 2)))) (* root root)))
        (else (* base (expt base (- power 1))))))
