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
        (with-exactness exactness (parse-real text start (string-length text) radix)))))

(define (with-exactness exactness number)
  (if (= number false)
      false
      (case exactness
        ((#\e) (if (integer? number) (number->exact number) false))
        ((#\i) (flonum (number->float number)))
        (else number))))

(define (parse-real text start end radix)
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
           (parse-decimal text start end)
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

(define (parse-decimal text start end)
  (string-buffer-clear! scratch)
  (let loop ((i start) (after-digit? #f))
    (when (< i end)
      (let ((char (string-ref text i)))
        (string-buffer-add-char! scratch (if after-digit? (plain-decimal-char char) char))
        (loop (+ i 1) (or (char-numeric? char)
                          (and after-digit? (not (char-alphabetic? char))))))))
  (match (string->flonum (string-buffer-view scratch))
    ((some x) (flonum x))
    ((none) false)))

(define (plain-decimal-char char)
  (case (char-downcase char)
    ((#\s #\f #\d #\l) #\e)
    ((#\#) #\0)
    (else char)))
