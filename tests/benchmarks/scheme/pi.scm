;;; Digits of pi by the Chudnovskys' series, summed by binary splitting: products, long
;;; divisions and the printing of integers with thousands of digits.

;;; The terms from A up to B, as (p q t).

(define (split a b)
  (if (= b (+ a 1))
      (let ((p (if (= a 0) 1 (* (- (* 6 a) 5) (- (* 2 a) 1) (- 1 (* 6 a)))))
            (q (if (= a 0) 1 (* a a a 10939058860032000))))
        (list p q (* p (+ 13591409 (* 545140134 a)))))
      (let* ((middle (quotient (+ a b) 2))
             (left (split a middle))
             (right (split middle b)))
        (list (* (car left) (car right))
              (* (cadr left) (cadr right))
              (+ (* (caddr left) (cadr right)) (* (car left) (caddr right)))))))

;;; The square root of N to that many PLACES, by Newton's method from half as many.

(define (scaled-root n places)
  (if (< places 8)
      (inexact->exact (floor (* (sqrt n) (expt 10 places))))
      (let* ((fewer (+ (quotient places 2) 2))
             (guess (* (scaled-root n fewer) (expt 10 (- places fewer)))))
        (quotient (+ guess (quotient (* n (expt 100 places)) guess)) 2))))

(define (digits-of-pi count)
  (let* ((places (+ count 10))
         (sum (split 0 (+ (quotient places 14) 1))))
    (substring (number->string (quotient (* 426880 (scaled-root 10005 places) (cadr sum))
                                         (caddr sum)))
               0
               count)))

;;; Each approximation must begin with the one before.

(let refine ((known "3"))
  (let* ((count (string-length known))
         (digits (digits-of-pi (+ count 125))))
    (cond ((not (string=? (substring digits 0 count) known)) (display "wrong"))
          ((< count 20000) (refine digits))
          (else (display (substring digits 0 20))
                (display "...")
                (display (substring digits 19981 20001))))))
(newline)
