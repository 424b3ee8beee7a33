;;; Integers of any size.  A bignum is a sign, 1 or -1, and then the digits of a natural.
;;;
;;; The exported procedures take fixnums or bignums, and return a fixnum whenever
;;; one will do.

(define (bignum? value) (has-kind? value (enum kind bignum)))

(define (sign bignum) (slot bignum 0))

(define (magnitude bignum)
  (make-natural (slot-pointer bignum 1) (- (slot-count bignum) 1)))

(define (digit-count bignum) (natural-count (magnitude bignum)))

(define (new-bignum sign count)
  (let ((bignum (allocate-object (enum kind bignum) (words (+ count 1)))))
    (set-slot! bignum 0 sign)
    bignum))

(define (word->bignum n)
  (let ((bignum (new-bignum (if (< n 0) -1 1) (if (= n 0) 0 1))))
    (unless (= n 0)
      (set-digit! (magnitude bignum) 0 (abs n)))
    bignum))

(define (word->integer n)
  (if (<= least-fixnum n greatest-fixnum) (fixnum n) (word->bignum n)))

(define (widen integer)
  (if (fixnum? integer) (word->bignum (fixnum-value integer)) integer))

;;; The zeros that this drops stay in the heap, where they pass for fixnums.

(define (narrow! bignum)
  (let* ((digits (trimmed (magnitude bignum)))
         (count (natural-count digits)))
    (cond ((= count 0) (fixnum 0))
          ((and (= count 1) (> (digit digits 0) 0))
           (word->integer (* (sign bignum) (digit digits 0))))
          (else (shrink-object! bignum (words (+ count 1)))))))

;;; Comparing gives a negative number, zero or a positive number.

(define (integer-compare a b)
  (if (fixnums? a b)
      (- (fixnum-value a) (fixnum-value b))
      (let* ((a (widen a))
             (b (widen b)))
        (if (= (sign a) (sign b))
            (* (sign a) (compare-naturals (magnitude a) (magnitude b)))
            (sign a)))))

;;; Adding

(define (add-magnitudes sign larger same-sign? smaller)
  (let* ((count (natural-count larger))
         (sum (new-bignum sign (+ count 1))))
    (set-digit! (magnitude sum) count (if same-sign?
                                          (add! (magnitude sum) larger smaller)
                                          (subtract! (magnitude sum) larger smaller)))
    (narrow! sum)))

(define (add-signed a direction b)
  (if (fixnums? a b)
      (word->integer (+ (fixnum-value a) (* direction (fixnum-value b))))
      (let* ((a (widen a))
             (b (widen b))
             (b-sign (* direction (sign b))))
        (if (>= (compare-naturals (magnitude a) (magnitude b)) 0)
            (add-magnitudes (sign a) (magnitude a) (= (sign a) b-sign) (magnitude b))
            (add-magnitudes b-sign (magnitude b) (= (sign a) b-sign) (magnitude a))))))

(define (integer-add a b) (add-signed a 1 b))
(define (integer-subtract a b) (add-signed a -1 b))

;;; Multiplying

(define (fixnum-product a b)
  (if (fixnums? a b) (checked* a (fixnum-value b)) (none)))

(define (integer-multiply a b)
  (match (fixnum-product a b)
    ((some product) product)
    (_ (guard (or (= a (fixnum 0)) (= b (fixnum 0)))) (fixnum 0))
    (_ (let* ((a (widen a))
              (b (widen b))
              (product (new-bignum (* (sign a) (sign b)) (+ (digit-count a) (digit-count b)))))
         (multiply! (magnitude product) (magnitude a) (magnitude b))
         (narrow! product)))))

;;; Dividing.  B is not zero.

;;; Returns the truncated quotient and the remainder.

(define (integer-divide a b)
  (if (fixnums? a b)
      (values (word->integer (quotient (fixnum-value a) (fixnum-value b))) (remainder a b))
      (divide-leading (widen a) (widen b) 0)))

;;; Leaves out the lowest IGNORED digits of both.

(define (divide-leading a b ignored)
  (let* ((dividend (digits-from (magnitude a) ignored))
         (divisor (digits-from (magnitude b) ignored))
         (count (natural-count dividend))
         (whole (new-bignum (* (sign a) (sign b)) (max 0 (- (+ count 1) (natural-count divisor)))))
         (rest (new-bignum (sign a) (+ count 1))))
    (copy-digits! (magnitude rest) dividend)
    (set-digit! (magnitude rest) count 0)
    (divide! (magnitude whole) (magnitude rest) divisor)
    (values (narrow! whole) (narrow! rest))))

;;; The leading digits nearly always settle a short quotient.  The others can take less
;;; than the quotient from the remainder, so they matter only if that is smaller.

(define (integer-quotient a b)
  (define (size n) (magnitude (widen n)))
  (let/ec return
    (when (and (bignum? a) (bignum? b) (>= (digit-count a) (digit-count b)))
      (let ((ignored (- (* 2 (digit-count b)) (digit-count a) 3)))
        (when (> ignored 0)
          (receive (whole rest) (divide-leading a b ignored)
            (when (>= (compare-naturals (size rest) (size whole)) 0)
              (return whole))))))
    (receive (whole rest) (integer-divide a b)
      whole)))

;;; Converting

;;; Returns a flonum X and a power P such that X * 2^P is INTEGER, correctly
;;; rounded.  The top 62 bits are converted, the last of them standing for all the
;;; bits below.

(define (split-integer integer)
  (if (fixnum? integer)
      (values (inexact (fixnum-value integer)) 0)
      (let* ((digits (magnitude integer))
             (top (- (natural-count digits) 1))
             (shift (leading-zeros (digit digits top)))
             (leading (shifted-digit digits top shift))
             (lost (do ((i 0 (+ i 1))
                        (lost (bitwise-and leading 3)
                              (bitwise-ior lost (shifted-digit digits i shift))))
                       ((= i top) lost)))
             (kept (bitwise-ior (logical-shift-right leading 2) (if (= lost 0) 0 1))))
        (values (inexact (* (sign integer) kept))
                (+ (- (* top digit-bits) shift) 2)))))

(define (flonum->integer x)               ; finite and whole
  (let ((base (shift-left 1 30)))
    (if (< (abs x) 1e18)
        (fixnum (exact x))
        (let ((high (truncate (/ x (inexact base)))))
          (integer-add (integer-multiply (flonum->integer high) (fixnum base))
                       (fixnum (exact (- x (* high (inexact base))))))))))

;;; Writes N in at least WIDTH digits, by splitting it in two.  Each of POWERS is the
;;; square of the next, and the first, which is RADIX to the PLACES, has a square above N.

(define (add-halves! buffer n radix width powers places)
  (define (add-part! part width)
    (add-halves! buffer part radix width (cdr powers) (quotient places 2)))
  (cond ((fixnum? n) (add-padded! buffer (fixnum-value n) radix width))
        ((< (integer-compare n (car powers)) 0) (add-part! n width))
        (else (receive (high low) (integer-divide n (car powers))
                (add-part! high (- width places))
                (add-part! low places)))))

(define (add-integer-text! buffer integer radix)
  (define (square n) (integer-multiply n n))
  (cond ((fixnum? integer) (add-padded! buffer (fixnum-value integer) radix 0))
        ((< (sign integer) 0)
         (string-buffer-add-char! buffer #\-)
         (add-integer-text! buffer (integer-subtract (fixnum 0) integer) radix))
        (else
         (do ((powers (cons (fixnum radix) empty-list) (cons (square (car powers)) powers))
              (places 1 (* places 2)))
             ((> (* 2 (- (bit-length (car powers)) 1)) (bit-length integer))
              (add-halves! buffer integer radix 0 powers places))))))

(define (bit-length integer)
  (let* ((digits (magnitude (widen integer)))
         (count (natural-count digits)))
    (- (* count digit-bits) (leading-zeros (digit digits (- count 1))))))

(define (add-padded! buffer n radix width)
  (let ((text (number->string n radix)))
    (do ((length (string-length text) (+ length 1)))
        ((>= length width))
      (string-buffer-add-char! buffer #\0))
    (string-buffer-add-string! buffer text)
    (deallocate text)))

;;; The integer whose COUNT digits in RADIX are (DIGIT-AT 0), (DIGIT-AT 1) and so on.

(define (digits->integer sign count radix digit-at)
  (let* ((result (new-bignum sign (+ (quotient (* count (integer-length radix)) digit-bits) 2)))
         (digits (magnitude result)))
    (clear-digits! digits)
    (let loop ((i 0) (used 0))
      (if (= i count)
          (narrow! result)
          (let ((carry (scale! digits (digits-below digits used) radix (digit-at i))))
            (set-digit! digits used carry)
            (loop (+ i 1) (if (= carry 0) used (+ used 1))))))))
