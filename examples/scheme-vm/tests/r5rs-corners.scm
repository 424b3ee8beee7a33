;;; Large numbers, and rebinding the ellipsis.

;;; An exact decimal never passes through a flonum.

(list #e1e25 #e-1.25e2 #e1200e-2 #e0e99999999999 #e12#.e1)  ;=> (10000000000000000000000000 -125 12 0 1200)
(= (string->number "#e7.000000000000000000001e400") (+ (* 7 (expt 10 400)) (expt 10 379))) ;=> #t
(list (string->number "#e1.5") (string->number "#e1e-400")) ;=> (#f #f)
(string->number "#e1e99999999999")                          ;=> Error: string->number: out of memory

;;; Functions of integers that no flonum holds

(define huge (expt 2 2000))                                 ;=> huge
(map round (list (/ (log huge) (log 2)) (expt huge 0.005) (* 100 (atan huge (* 3 huge))))) ;=> (2000.0 1024.0 32.0)

;;; The edges of fixnums and of digits

(map (lambda (n) (list (- n 1) (- 0 n 1))) (list (expt 2 60) (expt 2 64)))
        ;=> ((1152921504606846975 -1152921504606846977) (18446744073709551615 -18446744073709551617))
(let ((least (- (expt 2 60)))) (list (eq? (+ (- least 1) 1) least) (* least -1) (quotient least -1)))
        ;=> (#t 1152921504606846976 1152921504606846976)
(map (lambda (extra) (- (inexact->exact (exact->inexact (+ (expt 2 200) (expt 2 147) extra))) (expt 2 200)))
     '(0 1))                                                ;=> (0 356811923176489970264571492362373784095686656)
(number->string (- (expt 16 40)) 16)                        ;=> "-10000000000000000000000000000000000000000"

;;; Long products, in every way that their factors are split, agree with a formula and
;;; with division.

(define (ones digits) (- (expt 2 (* 64 digits)) 1))         ;=> ones
(map (lambda (m n)
       (let ((a (expt 3 (* 40 m))) (b (expt 7 (* 22 n))))
         (and (= (* (ones m) (ones n)) (- (ones (+ m n)) (ones m) (ones n)))
              (= (quotient (* a b) b) a)
              (= (string->number (number->string (* a b))) (* b a)))))
     '(31 32 33 65 70 150 200) '(31 32 32 34 70 40 101))    ;=> (#t #t #t #t #t #t #t)

;;; A short quotient whose leading digits do not settle it

(let ((b (+ (expt 2 1000) 12345))) (map (lambda (more) (quotient (+ (* 9 b) more) b)) '(-1 0 1))) ;=> (8 9 9)

;;; An ellipsis is known by what it means.

(let ((... 'bound))
  (define-syntax pair-up (syntax-rules () ((_ a ...) (list ... a))))
  (pair-up 1 2))                                            ;=> (2 1)
(let-syntax ((dots? (syntax-rules (...) ((_ ...) #t) ((_ other) #f)))) (list (dots? ...) (dots? 1))) ;=> (#t #f)
