;;; Integers to and from text.  Both directions work with the negative of the
;;; magnitude, because the most negative integer has no positive twin.

(define-syntax number->string
  (syntax-rules ()
    ((_ n) (number->text n 10))
    ((_ n radix) (number->text n radix))))

;;; Only a top level, whose types are dynamic, can pass a flonum.

(define (number->text n radix)
  (let ((text (%float-text n radix)))
    (if (null-pointer? text) (integer->string n radix) text)))

(define-syntax string->number
  (syntax-rules ()
    ((_ string) (string->integer string 10))
    ((_ string radix) (string->integer string radix))))

(define (check-radix radix)
  (unless (<= 2 radix 36)
    (error "the radix must be from 2 to 36" radix)))

(define (digit->char digit)
  (string-ref "0123456789abcdefghijklmnopqrstuvwxyz" digit))

;;; A character that is no digit gives a value too large for any radix.

(define (char->digit c)
  (cond ((char-numeric? c) (- (char->integer c) (char->integer #\0)))
        ((char-alphabetic? c) (+ 10 (- (char->integer (char-downcase c)) (char->integer #\a))))
        (else 36)))

(define (sign-length string start)
  (case (string-ref string start)
    ((#\+ #\-) 1)
    (else 0)))

(define (minus-at? string i)
  (char=? (string-ref string i) #\-))

(define (integer->string n radix)
  (check-radix radix)
  (let* ((first-digit (if (< n 0) 1 0))
         (length (do ((rest (quotient n radix) (quotient rest radix))
                      (length (+ first-digit 1) (+ length 1)))
                     ((= rest 0) length)))
         (string (new-string length)))
    (string-set! string 0 #\-)
    (do ((rest (if (< n 0) n (- n)) (quotient rest radix))
         (i (- length 1) (- i 1)))
        ((< i first-digit) string)
      (string-set! string i (digit->char (- (remainder rest radix)))))))

(define (string->integer string radix)
  (check-radix radix)
  (let ((start (sign-length string 0))
        (end (string-length string)))
    (let loop ((i start) (total 0))
      (cond ((< i end)
             (let ((digit (char->digit (string-ref string i))))
               (option-let* ((scaled (if (< digit radix) (checked* total radix) (none)))
                             (next (checked- scaled digit)))
                 (loop (+ i 1) next))))
            ((= i start) (none))
            ((minus-at? string 0) (some total))
            (else (checked- 0 total))))))
