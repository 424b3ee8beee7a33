;;; Exact decimal numbers, the meeting point of flonums and their text.
;;;
;;; A decimal is an integer, least significant digit first and with no leading
;;; zero, times a power of ten.  Halving multiplies by five and lowers that
;;; power, so one multiplication scales by any power of two with no rounding.

(define-record-type decimal :decimal
  (new-decimal digits count exponent)
  (digits (^ integer) decimal-digits)
  (count integer decimal-count set-decimal-count!)
  (exponent integer decimal-exponent set-decimal-exponent!))

;;; Scaling across the whole range of flonums adds fewer digits than this.
(define scaling-room 800)

(define (make-decimal digit-count)
  (let ((digits (allocated (make-vector (+ digit-count scaling-room) 0))))
    (allocated (new-decimal digits 0 0))))

(define (deallocate-decimal decimal)
  (deallocate (decimal-digits decimal))
  (deallocate decimal))

(define (add-leading-digit! decimal digit)
  (vector-set! (decimal-digits decimal) (decimal-count decimal) digit)
  (set-decimal-count! decimal (+ (decimal-count decimal) 1)))

;;; The digit that counts multiples of 10^PLACE.

(define (decimal-digit decimal place)
  (let ((i (- place (decimal-exponent decimal))))
    (if (and (<= 0 i) (< i (decimal-count decimal)))
        (vector-ref (decimal-digits decimal) i)
        0)))

;;; The place just above the leading digit.

(define (decimal-magnitude decimal)
  (+ (decimal-count decimal) (decimal-exponent decimal)))

;;; The place of the last digit that is not zero.

(define (decimal-last-place decimal)
  (do ((place (decimal-exponent decimal) (+ place 1)))
      ((> (decimal-digit decimal place) 0) place)))

(define (multiply-and-add! decimal factor addend)
  (let ((digits (decimal-digits decimal)))
    (let loop ((i 0) (carry addend))
      (cond ((< i (decimal-count decimal))
             (let ((sum (+ carry (* factor (vector-ref digits i)))))
               (vector-set! digits i (remainder sum 10))
               (loop (+ i 1) (quotient sum 10))))
            ((> carry 0)
             (add-leading-digit! decimal 0)
             (loop i carry))
            (else (unspecific))))))

;;; Multiplies by 2^POWER, in steps small enough for a 32-bit word.

(define (scale-decimal! decimal power)
  (let ((step (min (abs power) 11)))
    (cond ((> power 0)
           (multiply-and-add! decimal (expt 2 step) 0)
           (scale-decimal! decimal (- power step)))
          ((< power 0)
           (multiply-and-add! decimal (expt 5 step) 0)
           (set-decimal-exponent! decimal (- (decimal-exponent decimal) step))
           (scale-decimal! decimal (+ power step)))
          (else (unspecific)))))

;;; Whether dropping the digits below PLACE rounds up.  A tie goes to even.

(define (rounds-up? decimal place)
  (let ((next (decimal-digit decimal (- place 1))))
    (if (= next 5)
        (or (< (decimal-last-place decimal) (- place 1))
            (odd? (decimal-digit decimal place)))
        (> next 5))))

(define (round-decimal decimal digit-count)
  (let ((rounded (make-decimal digit-count))
        (last (- (decimal-magnitude decimal) digit-count)))
    (do ((i 0 (+ i 1)))
        ((= i digit-count))
      (add-leading-digit! rounded (decimal-digit decimal (+ last i))))
    (set-decimal-exponent! rounded last)
    (multiply-and-add! rounded 1 (if (rounds-up? decimal last) 1 0))
    rounded))

;;; The digits from PLACE up, as a flonum.  It is exact below 2^53.

(define (leading-part decimal place)
  (do ((i (- (decimal-magnitude decimal) 1) (- i 1))
       (total 0.0 (+ (* total 10.0) (inexact (decimal-digit decimal i)))))
      ((< i place) total)))

;;; A flonum is an integer below 2^53 times two to a power of at least -1074.

(define two^52 4503599627370496.0)
(define two^53 9007199254740992.0)
(define least-power -1074)
(define infinity (/ 1.0 0.0))

(define (flonum->decimal x)               ; finite and positive
  (let normalize ((x x) (power 0))
    (cond ((>= x two^53) (normalize (* x 0.5) (+ power 1)))
          ((< (floor x) x) (normalize (* x 2.0) (- power 1)))
          (else
           (let ((decimal (make-decimal 16)))
             (do ((x x (floor (/ x 10.0))))
                 ((= x 0.0))
               (add-leading-digit! decimal (exact (- x (* 10.0 (floor (/ x 10.0)))))))
             (scale-decimal! decimal power)
             decimal)))))

;;; Returns the nearest flonum, and deallocates DECIMAL.

(define (decimal->flonum! decimal)
  (let* ((exponent (decimal-exponent decimal))
         (x (cond ((or (= (decimal-count decimal) 0) (< (decimal-magnitude decimal) -324)) 0.0)
                  ((> (decimal-magnitude decimal) 309) infinity)
                  ((or (> (decimal-count decimal) 15) (> (abs exponent) 22))
                   (round-by-scaling! decimal))
                  ;; Both operands are exact here, so the one rounding is right.
                  ((< exponent 0) (/ (leading-part decimal exponent) (power-of-ten (- exponent))))
                  (else (* (leading-part decimal exponent) (power-of-ten exponent))))))
    (deallocate-decimal decimal)
    x))

(define (power-of-ten n)
  (do ((n n (- n 1))
       (power 1.0 (* power 10.0)))
      ((= n 0) power)))

;;; Scales by two until the whole part has 53 bits.  A decimal place is worth
;;; more than three bits, so the long steps never overshoot.

(define (round-by-scaling! decimal)
  (let loop ((power 0))
    (define (step bits)
      (scale-decimal! decimal (- bits))
      (loop (+ power bits)))
    (let ((excess (- (decimal-magnitude decimal) 16)))
      (if (> excess 0)
          (step (max 1 (* 3 (- excess 1))))
          (let ((whole (leading-part decimal 0)))
            (cond ((>= whole two^53) (step 1))
                  ((and (< whole two^52) (> power least-power))
                   (step (max (min -1 (* 3 excess)) (- least-power power))))
                  (else
                   (* (if (rounds-up? decimal 0) (+ whole 1.0) whole)
                      (expt 2.0 (inexact power))))))))))
