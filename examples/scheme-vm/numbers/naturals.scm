;;; Arithmetic on runs of digits, lowest first, in memory that the caller provides.
;;;
;;; A digit is a whole word, read as unsigned.  Sums and products wrap, so a sum
;;; has carried if it is below one of its terms.

(define-struct natural (digits (^ integer)) (count integer))

(define digit-bits 64)
(define largest-digit -1)

(define (digit n index) (vector-ref (natural-digits n) index))
(define (set-digit! n index value) (vector-set! (natural-digits n) index value))

(define (digits-below n end) (make-natural (natural-digits n) end))

(define (digits-from n start)
  (make-natural (pointer+ (natural-digits n) start) (- (natural-count n) start)))

(define (trimmed n)
  (do ((count (natural-count n) (- count 1)))
      ((or (= count 0) (not (= (digit n (- count 1)) 0)))
       (digits-below n count))))

(define (clear-digits! n)
  (vector-fill! (natural-digits n) 0 0 (natural-count n)))

(define (copy-digits! to from)
  (vector-copy! (natural-digits to) 0 (natural-digits from) 0 (natural-count from)))

(define (with-scratch count use!)
  (let ((digits (make-vector count 0)))
    (when (null-pointer? digits)
      (error "scheme-vm: the system has no more memory"))
    (use! (make-natural digits count))
    (deallocate digits)))

;;; Single digits

(define (below? a b) (< (integer->unsigned a) (integer->unsigned b)))

(define (one-if-below a b) (if (below? a b) 1 0))

(define (leading-zeros digit)
  (if (< digit 0) 0 (- digit-bits (integer-length digit))))

;;; The high and the low digit of A * B + C.

(define (multiply-digits a b c)
  (receive (high low) (multiply-wide (integer->unsigned a) (integer->unsigned b))
    (let ((low (+ (unsigned->integer low) c)))
      (values (+ (unsigned->integer high) (one-if-below low c)) low))))

;;; Divides two digits by one that is above HIGH and has its top bit set, and gives
;;; the quotient and the remainder.  It is long division in half digits.

(define (divide-digits high low divisor)
  (define (upper-half word) (logical-shift-right word 32))
  (define (bring-down rest half)
    (let ((wanted (bitwise-ior (shift-left rest 32) half))
          (estimate (unquotient (integer->unsigned rest) (integer->unsigned (upper-half divisor)))))
      (let try ((guess (unsigned->integer estimate)))
        (receive (high low) (multiply-digits guess divisor 0)
          (if (> (+ high (one-if-below wanted low)) (upper-half rest))
              (try (- guess 1))
              (values guess (- wanted low)))))))
  (let*-values (((upper rest) (bring-down high (upper-half low)))
                ((lower rest) (bring-down rest (wrap u32 low))))
    (values (bitwise-ior (shift-left upper 32) lower) rest)))

;;; Digit INDEX of N * 2^SHIFT.

(define (shifted-digit n index shift)
  (bitwise-ior (shift-left (digit n index) shift)
               (if (= index 0) 0 (logical-shift-right (digit n (- index 1)) (- digit-bits shift)))))

;;; Comparing trimmed numbers gives a negative number, zero or a positive number.

(define (compare-naturals a b)
  (if (= (natural-count a) (natural-count b))
      (let loop ((i (- (natural-count a) 1)))
        (cond ((< i 0) 0)
              ((= (digit a i) (digit b i)) (loop (- i 1)))
              ((below? (digit a i) (digit b i)) -1)
              (else 1)))
      (- (natural-count a) (natural-count b))))

;;; Each pass writes as many digits as A has, and returns what is carried or borrowed
;;; beyond them.  RESULT may be A, and B is no longer than A.

(define (add! result a b)
  (let loop ((i 0) (carry 0))
    (cond ((< i (natural-count b))
           (let* ((first (digit a i))
                  (partial (+ first (digit b i)))
                  (sum (+ partial carry)))
             (set-digit! result i sum)
             (loop (+ i 1) (+ (one-if-below partial first) (one-if-below sum partial)))))
          ((< i (natural-count a))
           (let ((sum (+ (digit a i) carry)))
             (set-digit! result i sum)
             (loop (+ i 1) (one-if-below sum carry))))
          (else carry))))

(define (subtract! result a b)
  (let loop ((i 0) (borrow 0))
    (cond ((< i (natural-count b))
           (let* ((first (digit a i))
                  (second (digit b i))
                  (partial (- first second)))
             (set-digit! result i (- partial borrow))
             (loop (+ i 1) (+ (one-if-below first second) (one-if-below partial borrow)))))
          ((< i (natural-count a))
           (let ((first (digit a i)))
             (set-digit! result i (- first borrow))
             (loop (+ i 1) (one-if-below first borrow))))
          (else borrow))))

;;; RESULT = A * FACTOR + ADDEND

(define (scale! result a factor addend)
  (let loop ((i 0) (carry addend))
    (if (= i (natural-count a))
        carry
        (receive (high low) (multiply-digits (digit a i) factor carry)
          (set-digit! result i low)
          (loop (+ i 1) high)))))

(define (add-multiple! result a factor)
  (let loop ((i 0) (carry 0))
    (if (= i (natural-count a))
        carry
        (receive (high low) (multiply-digits (digit a i) factor (digit result i))
          (let ((sum (+ low carry)))
            (set-digit! result i sum)
            (loop (+ i 1) (+ high (one-if-below sum carry))))))))

(define (subtract-multiple! result a factor)
  (let loop ((i 0) (borrow 0))
    (if (= i (natural-count a))
        borrow
        (receive (high low) (multiply-digits (digit a i) factor borrow)
          (let ((old (digit result i)))
            (set-digit! result i (- old low))
            (loop (+ i 1) (+ high (one-if-below old low))))))))

;;; Multiplying.  PRODUCT has as many digits as A and B together, and neither is empty.

(define karatsuba-threshold 32)

(define (multiply! product a b)
  (let ((half (quotient (+ (natural-count a) 1) 2)))
    (cond ((< (natural-count a) (natural-count b)) (multiply! product b a))
          ((< (natural-count b) karatsuba-threshold) (multiply-by-rows! product a b))
          ((<= (natural-count b) half) (multiply-by-halves! product a b half))
          (else (karatsuba! product a b half)))))

(define (multiply-by-rows! product a b)
  (set-digit! product (natural-count a) (scale! product a (digit b 0) 0))
  (do ((i 1 (+ i 1)))
      ((= i (natural-count b)) (unspecific))
    (let ((row (digits-from product i)))
      (set-digit! row (natural-count a) (add-multiple! row a (digit b i))))))

(define (multiply-by-halves! product a b half)
  (let ((upper (digits-from product half))
        (lower-count (+ half (natural-count b))))
    (multiply! (digits-below product lower-count) (digits-below a half) b)
    (clear-digits! (digits-from product lower-count))
    (with-scratch (natural-count upper)
                  (lambda (part)
                    (multiply! part (digits-from a half) b)
                    (add! upper upper part)))))

;;; Three products of half the size do for four, because the middle term
;;; a1 b0 + a0 b1 is (a1 + a0)(b1 + b0) - a1 b1 - a0 b0.

(define (karatsuba! product a b half)
  (define (sum-of-halves! sum n)
    (set-digit! sum half (add! sum (digits-below n half) (digits-from n half)))
    (digits-below sum (+ half 1)))
  (let ((low (digits-below product (* 2 half)))
        (high (digits-from product (* 2 half)))
        (upper (digits-from product half))
        (room (+ half 1)))
    (multiply! low (digits-below a half) (digits-below b half))
    (multiply! high (digits-from a half) (digits-from b half))
    (with-scratch (* 4 room)
                  (lambda (scratch)
                    (let ((middle (digits-from scratch (* 2 room))))
                      (multiply! middle
                                 (sum-of-halves! scratch a)
                                 (sum-of-halves! (digits-from scratch room) b))
                      (subtract! middle middle low)
                      (subtract! middle middle high)
                      (add! upper upper (trimmed middle)))))))

;;; Long division by a trimmed DIVISOR.  REST starts as the dividend under one more
;;; digit of zero, and ends as the remainder.  RESULT has the digits that REST has
;;; beyond the divisor's.
;;;
;;; Seen through the shift that sets the divisor's top bit, the leading digits give a
;;; guess that is never too small and at most two too large.  The next digits nearly
;;; always put it right, before it has cost a pass.

(define (divide! result rest divisor)
  (let* ((count (natural-count divisor))
         (shift (leading-zeros (digit divisor (- count 1))))
         (leading (shifted-digit divisor (- count 1) shift)))
    (define (too-large? guess left window)
      (receive (high low) (multiply-digits guess (shifted-digit divisor (- count 2) shift) 0)
        (or (below? left high)
            (and (= left high) (below? (shifted-digit window (- count 2) shift) low)))))
    (define (guess-digit window)
      (let ((high (shifted-digit window count shift)))
        (if (below? high leading)
            (receive (guess left)
                (divide-digits high (shifted-digit window (- count 1) shift) leading)
              (if (and (> count 1) (too-large? guess left window)) (- guess 1) guess))
            largest-digit)))
    (do ((i (- (natural-count result) 1) (- i 1)))
        ((< i 0))
      (let* ((window (digits-from rest i))
             (guess (guess-digit window)))
        (do ((guess guess (- guess 1))
             (top (- (digit window count) (subtract-multiple! window divisor guess))
                  (+ top (add! window (digits-below window count) divisor))))
            ((= top 0) (set-digit! result i guess)))
        (set-digit! window count 0)))))
