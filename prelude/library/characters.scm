;;; Classes and case of characters.  Only ASCII has either: the bytes above 127
;;; pass through unchanged, so UTF-8 text survives.

(define (char-upper-case? c) (char<=? #\A c #\Z))
(define (char-lower-case? c) (char<=? #\a c #\z))
(define (char-numeric? c) (char<=? #\0 c #\9))

;;; The two cases of a letter differ in one bit.

(define case-bit 32)

(define (char-alphabetic? c)
  (char-lower-case? (integer->char (bitwise-ior (char->integer c) case-bit))))

(define (char-whitespace? c)
  (or (char=? c #\space) (char<=? #\tab c #\return)))

(define (char-upcase c)
  (integer->char (- (char->integer c) (if (char-lower-case? c) case-bit 0))))

(define (char-downcase c)
  (integer->char (+ (char->integer c) (if (char-upper-case? c) case-bit 0))))

(define (char-foldcase c) (char-downcase c))

(define (char-ci=? a b) (char=? (char-foldcase a) (char-foldcase b)))
(define (char-ci<? a b) (char<? (char-foldcase a) (char-foldcase b)))
(define (char-ci>? a b) (char-ci<? b a))
(define (char-ci<=? a b) (not (char-ci<? b a)))
(define (char-ci>=? a b) (not (char-ci<? a b)))

(define (digit-value c)
  (if (char-numeric? c)
      (some (- (char->integer c) (char->integer #\0)))
      (none)))
