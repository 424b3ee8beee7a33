;;; Integers of any size, as a sign and digits in base 2^30, lowest first.
;;;
;;; The exported procedures take fixnums or bignums, and return a fixnum whenever
;;; one will do.  The product of two digits leaves room in a word for carries.

(define digit-bits 30)
(define base (shift-left 1 digit-bits))

(define (low-digit n) (bitwise-and n (- base 1)))
(define (high-digits n) (arithmetic-shift-right n digit-bits))

(define (bignum? value) (has-kind? value (enum kind bignum)))

;;; The contents are 32-bit fields: the sign (1 or -1), the count, the digits.

(define (field bignum index) (address+ (object-contents bignum) (* 4 index)))

(define (sign bignum) (s32-ref (field bignum 0)))
(define (digit-count bignum) (u32-ref (field bignum 1)))
(define (digit bignum index) (u32-ref (field bignum (+ index 2))))
(define (set-digit! bignum index digit) (u32-set! (field bignum (+ index 2)) digit))

(define (digit-or-zero bignum index)
  (if (< index (digit-count bignum)) (digit bignum index) 0))

(define (new-bignum sign count)
  (let ((bignum (allocate-object (enum kind bignum) (* 4 (+ count 2)))))
    (s32-set! (field bignum 0) sign)
    (u32-set! (field bignum 1) count)
    (do ((i 0 (+ i 1)))
        ((= i count) bignum)
      (set-digit! bignum i 0))))

(define (trim! bignum)
  (do ((count (digit-count bignum) (- count 1)))
      ((or (= count 0) (> (digit bignum (- count 1)) 0))
       (u32-set! (field bignum 1) count)
       bignum)))

(define (word->bignum n)
  (let ((bignum (new-bignum (if (< n 0) -1 1) 3)))
    (do ((i 0 (+ i 1))
         (rest (abs n) (logical-shift-right rest digit-bits)))
        ((= i 3) (trim! bignum))
      (set-digit! bignum i (low-digit rest)))))

(define (widen integer)
  (if (fixnum? integer) (word->bignum (fixnum-value integer)) integer))

(define (narrow! bignum)
  (trim! bignum)
  (let ((low (+ (digit-or-zero bignum 0) (* base (digit-or-zero bignum 1)))))
    (cond ((<= (digit-count bignum) 2) (fixnum (* (sign bignum) low)))
          ((and (= (digit-count bignum) 3) (= (digit bignum 2) 1) (= low 0) (< (sign bignum) 0))
           (fixnum least-fixnum))
          (else bignum))))

(define (word->integer n)
  (if (<= least-fixnum n greatest-fixnum) (fixnum n) (word->bignum n)))

;;; Comparing gives a negative number, zero or a positive number.

(define (compare-magnitudes a b)
  (if (= (digit-count a) (digit-count b))
      (let loop ((i (- (digit-count a) 1)))
        (cond ((< i 0) 0)
              ((= (digit a i) (digit b i)) (loop (- i 1)))
              (else (- (digit a i) (digit b i)))))
      (- (digit-count a) (digit-count b))))

(define (integer-compare a b)
  (if (fixnums? a b)
      (- (fixnum-value a) (fixnum-value b))
      (let* ((a (widen a))
             (b (widen b)))
        (if (= (sign a) (sign b))
            (* (sign a) (compare-magnitudes a b))
            (sign a)))))

;;; Adding

;;; |LARGER| + DIRECTION * |SMALLER|, with the given sign.

(define (add-magnitudes sign larger direction smaller)
  (let ((sum (new-bignum sign (+ (digit-count larger) 1))))
    (let loop ((i 0) (carry 0))
      (if (= i (digit-count sum))
          (narrow! sum)
          (let ((total (+ carry (digit-or-zero larger i) (* direction (digit-or-zero smaller i)))))
            (set-digit! sum i (low-digit total))
            (loop (+ i 1) (high-digits total)))))))

(define (add-signed a b-sign b)
  (if (fixnums? a b)
      (word->integer (+ (fixnum-value a) (* b-sign (fixnum-value b))))
      (let* ((a (widen a))
             (b (widen b))
             (direction (* (sign a) b-sign (sign b))))
        (if (>= (compare-magnitudes a b) 0)
            (add-magnitudes (sign a) a direction b)
            (add-magnitudes (* b-sign (sign b)) b direction a)))))

(define (integer-add a b) (add-signed a 1 b))
(define (integer-subtract a b) (add-signed a -1 b))

;;; Multiplying

(define (small-product? a b)
  (and (fixnums? a b)
       (< (abs (* (inexact (fixnum-value a)) (inexact (fixnum-value b)))) 1e18)))

;;; Adds FACTOR * |SOURCE| to TARGET's digits from OFFSET on, as far as one digit
;;; past SOURCE's length.  Returns the carry out of that digit.

(define (add-multiple! target offset source factor)
  (let loop ((i 0) (carry 0))
    (if (> i (digit-count source))
        carry
        (let ((total (+ carry (digit target (+ offset i)) (* factor (digit-or-zero source i)))))
          (set-digit! target (+ offset i) (low-digit total))
          (loop (+ i 1) (high-digits total))))))

(define (integer-multiply a b)
  (if (small-product? a b)
      (* a (fixnum-value b))
      (let* ((a (widen a))
             (b (widen b)))
        (if (< (digit-count a) (digit-count b))
            (multiply-long b a)
            (multiply-long a b)))))

(define (multiply-long long short)
  (let ((product (new-bignum (* (sign long) (sign short))
                             (+ (digit-count long) (digit-count short)))))
    (do ((i 0 (+ i 1)))
        ((= i (digit-count short)) (narrow! product))
      (add-multiple! product i long (digit short i)))))

;;; FACTOR * BIGNUM with one more digit, even if that is zero.

(define (scaled bignum factor)
  (let ((result (new-bignum (sign bignum) (+ (digit-count bignum) 1))))
    (add-multiple! result 0 bignum factor)
    result))

;;; Dividing

;;; Divides in place by a single digit, and returns the remainder.

(define (divide-by-digit! bignum divisor)
  (let loop ((i (- (digit-count bignum) 1)) (rest 0))
    (if (< i 0)
        (begin (trim! bignum) rest)
        (let ((part (+ (* rest base) (digit bignum i))))
          (set-digit! bignum i (quotient part divisor))
          (loop (- i 1) (remainder part divisor))))))

;;; Returns the truncated quotient and the remainder.  B is not zero.

(define (integer-divide a b)
  (if (fixnums? a b)
      (values (word->integer (quotient (fixnum-value a) (fixnum-value b))) (remainder a b))
      (let* ((dividend (widen a))
             (divisor (widen b)))
        (if (< (compare-magnitudes dividend divisor) 0)
            (values (fixnum 0) a)
            (divide-long dividend divisor)))))

;;; Schoolbook division.  Once both numbers are scaled so that the divisor's top
;;; digit is at least half the base, a guess from the top digits is never too
;;; small and at most two too large.

(define (divide-long a b)
  (let* ((top (- (digit-count b) 1))
         (scale (quotient base (+ (digit b top) 1)))
         (rest (scaled a scale))
         (divisor (trim! (scaled b scale)))
         (result (new-bignum (* (sign a) (sign b)) (- (digit-count a) top))))
    (do ((i (- (digit-count result) 1) (- i 1)))
        ((< i 0))
      (let* ((leading (+ (* base (digit rest (+ i top 1))) (digit rest (+ i top))))
             (guess (min (quotient leading (digit divisor top)) (- base 1))))
        (do ((guess guess (- guess 1))
             (carry (add-multiple! rest i divisor (- guess))
                    (+ carry (add-multiple! rest i divisor 1))))
            ((= carry 0) (set-digit! result i guess)))))
    (divide-by-digit! rest scale)
    (values (narrow! result) (narrow! rest))))

;;; Converting

;;; Returns a flonum X and a power P such that X * 2^P is INTEGER, correctly
;;; rounded.  The top 61 bits are converted, the last of them standing for all the
;;; bits below.

(define (split-integer integer)
  (if (fixnum? integer)
      (values (inexact (fixnum-value integer)) 0)
      (let* ((third (- (digit-count integer) 3))
             (drop (do ((bits 0 (+ bits 1)))
                       ((= (arithmetic-shift-right (digit integer (+ third 2)) bits) 1) bits)))
             (kept (+ (shift-left (+ (* base (digit integer (+ third 2)))
                                     (digit integer (+ third 1)))
                                  (- digit-bits drop))
                      (arithmetic-shift-right (digit integer third) drop)))
             (lost (do ((i 0 (+ i 1))
                        (lost (bitwise-and (digit integer third) (- (shift-left 1 drop) 1))
                              (bitwise-ior lost (digit integer i))))
                       ((= i third) lost))))
        (values (inexact (* (sign integer) (bitwise-ior kept (min lost 1))))
                (+ (* third digit-bits) drop)))))

(define (flonum->integer x)               ; finite and whole
  (if (< (abs x) 1e18)
      (fixnum (exact x))
      (let ((high (truncate (/ x (inexact base)))))
        (integer-add (integer-multiply (flonum->integer high) (fixnum base))
                     (fixnum (exact (- x (* high (inexact base)))))))))

;;; The largest power of RADIX that is one digit, and its exponent.

(define (radix-chunk radix)
  (do ((chunk radix (* chunk radix))
       (width 1 (+ width 1)))
      ((>= (* chunk radix) base) (values chunk width))))

(define (add-bignum-text! buffer bignum radix)
  (receive (chunk width) (radix-chunk radix)
    (let ((rest (scaled bignum 1))
          (chunks (make-flexvector)))
      (do ()
          ((= (digit-count rest) 0))
        (flexvector-add-back! chunks (divide-by-digit! rest chunk)))
      (add-padded! buffer (* (sign bignum) (flexvector-remove-back! chunks)) radix 0)
      (do ()
          ((flexvector-empty? chunks))
        (add-padded! buffer (flexvector-remove-back! chunks) radix width))
      (deallocate-flexvector chunks))))

(define (add-padded! buffer n radix width)
  (let ((text (number->string n radix)))
    (do ((length (string-length text) (+ length 1)))
        ((>= length width))
      (string-buffer-add-char! buffer #\0))
    (string-buffer-add-string! buffer text)
    (deallocate text)))

(define (add-integer-text! buffer integer radix)
  (if (fixnum? integer)
      (add-padded! buffer (fixnum-value integer) radix 0)
      (add-bignum-text! buffer integer radix)))

;;; The integer whose COUNT digits in RADIX are (DIGIT-AT 0), (DIGIT-AT 1) and so on.

(define (digits->integer sign count radix digit-at)
  (let ((result (new-bignum sign (+ (quotient count 5) 1))))
    (do ((i 0 (+ i 1))
         (used 0 (let loop ((j 0) (carry (digit-at i)))
                   (if (and (>= j used) (= carry 0))
                       j
                       (let ((total (+ carry (* radix (digit result j)))))
                         (set-digit! result j (low-digit total))
                         (loop (+ j 1) (high-digits total)))))))
        ((= i count) (narrow! result)))))
