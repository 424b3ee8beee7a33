;;; Numbers to and from their written form.

(define scratch (make-string-buffer))

;;; The text lasts until this module is next used.

(define (number->text number radix)
  (string-buffer-clear! scratch)
  (if (flonum? number)
      (let ((text (flonum->string (flonum-value number))))
        (string-buffer-add-string! scratch text)
        (deallocate text))
      (add-integer-text! scratch number radix))
  (string-buffer-view scratch))

;;; Each of the parsers returns a number or FALSE.

(define (text->number text radix)
  (let loop ((start 0) (radix radix) (exactness #\space))
    (if (and (< start 4) (char=? (string-ref text start) #\#))
        (let ((letter (char-downcase (string-ref text (+ start 1))))
              (next (+ start 2)))
          (case letter
            ((#\b) (loop next 2 exactness))
            ((#\o) (loop next 8 exactness))
            ((#\d) (loop next 10 exactness))
            ((#\x) (loop next 16 exactness))
            ((#\e #\i) (loop next radix letter))
            (else false)))
        (with-exactness exactness (parse-real text start radix (char=? exactness #\e))))))

(define (with-exactness exactness number)
  (if (= number false)
      false
      (case exactness
        ((#\e) (if (integer? number) (number->exact number) false))
        ((#\i) (flonum (number->float number)))
        (else number))))

(define (parse-real text start radix exact?)
  (define end (string-length text))
  (match (string-index text (lambda (char) (char=? char #\/)))
    ((some slash)
     (let* ((above (parse-integer text start slash radix))
            (below (parse-digits 1 text (+ slash 1) end radix)))
       (if (or (= above false) (= below false) (= below (fixnum 0)))
           false
           (divide above below))))
    ((none)
     (let ((integer (parse-integer text start end radix)))
       (if (and (= integer false) (= radix 10))
           (parse-decimal text start end exact?)
           integer)))))

(define (parse-integer text start end radix)
  (case (string-ref text start)
    ((#\+) (parse-digits 1 text (+ start 1) end radix))
    ((#\-) (parse-digits -1 text (+ start 1) end radix))
    (else (parse-digits 1 text start end radix))))

(define (digit-in-any-radix char)
  (if (char-alphabetic? char)
      (+ 10 (- (char->ascii (char-downcase char)) (char->ascii #\a)))
      (option-value-or (digit-value char) 36)))

(define (parse-digits sign text start end radix)
  (define (digit-at i) (digit-in-any-radix (string-ref text (+ start i))))
  (let ((count (- end start)))
    (let check ((i 0))
      (cond ((< i count) (if (< (digit-at i) radix) (check (+ i 1)) false))
            ((= count 0) false)
            (else (digits->integer sign count radix digit-at))))))

;;; Scheme has four more exponent markers than the library, and # for a digit
;;; that is not known.

(define (parse-decimal text start end exact?)
  (string-buffer-clear! scratch)
  (let loop ((i start) (after-digit? #f))
    (when (< i end)
      (let ((char (string-ref text i)))
        (string-buffer-add-char! scratch (if after-digit? (plain-decimal-char char) char))
        (loop (+ i 1) (or (char-numeric? char)
                          (and after-digit? (not (char-alphabetic? char))))))))
  (match (string->flonum (string-buffer-view scratch))
    ((some x) (if exact? (exact-decimal (string-buffer-view scratch)) (flonum x)))
    ((none) false)))

;;; TEXT is a good flonum, but a flonum would round it.

(define (exact-decimal text)
  (let loop ((i 0) (digits (fixnum 0)) (places 0) (after-point? #f))
    (define (scaled exponent)
      (times-power-of-ten (if (char=? (string-ref text 0) #\-) (negate digits) digits)
                          (- exponent places)))
    (match (char-downcase (string-ref text i))
      (#\null (scaled 0))
      (#\e (let ((exponent (parse-integer text (+ i 1) (string-length text) 10)))
             (if (fixnum? exponent) (scaled (fixnum-value exponent)) false)))
      (#\. (loop (+ i 1) digits places #t))
      ((or #\+ #\-) (loop (+ i 1) digits places #f))
      (char (guard (char-numeric? char))
            (loop (+ i 1)
                  (add (multiply digits (fixnum 10)) (fixnum (digit-in-any-radix char)))
                  (if after-point? (+ places 1) places)
                  after-point?))
      (_ false))))

(define (times-power-of-ten n power)
  (cond ((or (= power 0) (= n (fixnum 0))) n)
        ((> power 0) (if-room-for power 1 (lambda () (multiply n (power-of-ten power)))))
        ((= (number-remainder n (fixnum 10)) (fixnum 0))
         (times-power-of-ten (number-quotient n (fixnum 10)) (+ power 1)))
        (else false)))

(define (power-of-ten power)
  (if (= power 0)
      (fixnum 1)
      (let ((root (power-of-ten (quotient power 2))))
        (multiply (multiply root root) (fixnum (if (= (remainder power 2) 0) 1 10))))))

(define (plain-decimal-char char)
  (case (char-downcase char)
    ((#\s #\f #\d #\l) #\e)
    ((#\#) #\0)
    (else char)))
