;;; The numeric procedures of R7RS that are not built in.

;;; A literal zero has one type, but (- X X) is a zero of X's type, unless X is
;;; an infinity or a NaN.

(define (zero? x)
  (= x (- x x)))

(define (positive? x)
  (if (finite? x)
      (> x (- x x))
      (> (inexact x) 0.0)))

(define (negative? x)
  (if (finite? x)
      (< x (- x x))
      (< (inexact x) 0.0)))

(define (nan? x)
  (not (= x x)))

(define (finite? x)
  (not (nan? (- x x))))

(define (infinite? x)
  (not (or (finite? x) (nan? x))))

(define (square x)
  (* x x))

(define (even? n)
  (= (bitwise-and n 1) 0))

(define (odd? n)
  (not (even? n)))

(define (gcd a b)
  (if (= b 0)
      (abs a)
      (gcd b (remainder a b))))

(define (lcm a b)
  (if (or (= a 0) (= b 0))
      0
      (abs (* a (quotient b (gcd a b))))))

(define (truncate-quotient n d) (quotient n d))
(define (truncate-remainder n d) (remainder n d))
(define (truncate/ n d) (values (quotient n d) (remainder n d)))

(define (floor-quotient n d)
  (if (= (remainder n d) (modulo n d))
      (quotient n d)
      (- (quotient n d) 1)))

(define (floor-remainder n d) (modulo n d))
(define (floor/ n d) (values (floor-quotient n d) (modulo n d)))

;;; The flonum root is never too small, and is too large by at most one.

(define (exact-integer-sqrt n)
  (if (< n 0)
      (error "exact-integer-sqrt: negative operand" n))
  (let* ((guess (exact (sqrt (inexact n))))
         (root (if (> (square guess) n) (- guess 1) guess)))
    (values root (- n (square root)))))

(define (boolean=? a b)
  (if a b (not b)))
