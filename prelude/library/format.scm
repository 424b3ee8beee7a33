;;; `format`.  The compiler reads the text, and writes a call of one of these procedures for each
;;; piece of it.  Each gives a status, and the `max` of several is 0 only if all are.  A negative
;;; width puts the padding after the text.

(define-syntax format
  (syntax-rules ()
    ((_ operand ...) (%format here operand ...))))

;;; Only the clause for the type of NAME is compiled. (put 'type-case 'scheme-indent-function 1)

(define-syntax type-case
  (syntax-rules (else)
    ((_ name (else body ...)) (begin body ...))
    ((_ name (example body ...) clause ...)
     (if (%same-type? example name)
         (let ((name (%as-type-of example name))) body ...)
         (type-case name clause ...)))))

(define a-buffer (make-string-buffer))
(define a-slice (string->slice ""))
(define an-unsigned (integer->unsigned 0))

;;; Destinations.

(define (check-destination destination)
  (type-case destination
    ((current-output-port) 0)
    (a-buffer 0)
    (else (%refuse "`format` writes to an output port, a string buffer or a literal `#t`"
                   destination))))

(define (put-char destination char)
  (type-case destination
    ((current-output-port) (write-char char destination))
    (a-buffer (string-buffer-add-char! destination char) 0)
    (else 0)))

(define (put-text destination text)     ; a string or a slice
  (type-case destination
    ((current-output-port) (display text destination))
    (a-buffer (string-buffer-add-string! destination text) 0)
    (else 0)))

(define (put-padding destination count pad)
  (do ((count count (- count 1))
       (status 0 (max status (put-char destination pad))))
      ((<= count 0) status)))

(define (put-field destination slice width pad)
  (let* ((before (put-padding destination (- width (slice-length slice)) pad))
         (status (put-text destination slice))
         (after (put-padding destination (- 0 width (slice-length slice)) pad)))
    (max before status after)))

;;; (FOR-EACH-CHAR visit value) spells the value.

(define (put-each destination for-each-char value width pad)
  (let* ((length (if (= width 0) 0 (count-chars for-each-char value)))
         (status (put-padding destination (- width length) pad)))
    (for-each-char (lambda (char)
                     (set! status (max status (put-char destination char)))
                     (unspecific))
                   value)
    (max status (put-padding destination (- 0 width length) pad))))

(define (count-chars for-each-char value)
  (let ((count 0))
    (for-each-char (lambda (char) (set! count (+ count 1)) (unspecific)) value)
    count))

;;; ~a

(define (put-value destination value)
  (define (put-number number)
    (type-case destination
      ((current-output-port) (display number destination))
      (else (put-padded-value destination number 0 #\space))))
  (type-case value
    (0 (put-number value))
    (an-unsigned (put-number value))
    (0.0 (put-number value))
    (#\a (put-char destination value))
    ("" (put-text destination value))
    (else (put-padded-value destination value 0 #\space))))

(define (put-padded-value destination value width pad)
  (type-case value
    (0 (put-integer destination value 10 width pad))
    (an-unsigned (put-integer destination value 10 width pad))
    (0.0 (put-each destination for-each-displayed-char value width pad))
    (#\a (put-each destination (lambda (visit char) (visit char)) value width pad))
    (#t (put-field destination (string->slice (if value "#t" "#f")) width pad))
    ("" (put-field destination (string->slice value) width pad))
    (a-slice (put-field destination value width pad))
    (else (%refuse "`~a` and `~s` write a number, a character, a boolean or text" value))))

;;; ~s

(define (put-written destination value width pad)
  (type-case value
    (#\a (put-each destination for-each-spelt-char value width pad))
    ("" (put-each destination for-each-quoted-item (string->slice value) width pad))
    (a-slice (put-each destination for-each-quoted-item value width pad))
    (else (put-padded-value destination value width pad))))

(define (for-each-quoted-item visit slice)
  (for-each-quoted-char visit (slice-items slice) (slice-length slice)))

;;; ~d ~x ~o ~b

(define (put-decimal destination n)
  (type-case n
    (0 (put-value destination n))
    (an-unsigned (put-value destination n))
    (else (put-integer destination n 10 0 #\space))))

(define (put-integer destination n radix width pad)
  (type-case n
    (0 (put-digits destination (< n 0) (integer->unsigned (if (< n 0) (- n) n)) radix width pad))
    (an-unsigned (put-digits destination #f n radix width pad))
    (else (%refuse "`~d`, `~x`, `~o` and `~b` write an integer or an unsigned integer" n))))

(define longest-integer 65)

(define (put-digits destination negative? magnitude radix width pad)
  (let-storage ((text (array char longest-integer)))
    (let ((radix (integer->unsigned radix))
          (start longest-integer))
      (define (prepend! char)
        (set! start (- start 1))
        (string-set! text start char))
      (let loop ((rest magnitude))
        (prepend! (string-ref "0123456789abcdef" (unsigned->integer (unremainder rest radix))))
        (when (>= rest radix)
          (loop (unquotient rest radix))))
      (when negative?
        (prepend! #\-))
      (put-field destination (vector->slice text start longest-integer) width pad))))

;;; ~f

;;; It has this name for the message about a wrong type.

(define (~f x)
  (if (%same-type? 0.0 x)
      (the float x)
      (%refuse "`~f` writes a float" x)))

(define (put-fixed destination x places width pad)
  (put-each destination
            (lambda (visit x)
              (for-each-fixed-char visit x places)
              (when (and (= places 0) (finite? x))
                (visit #\.)))
            x width pad))

;;; With no number of places: all that X needs, or as many as fit in the width.

(define (put-float destination x width pad)
  (let ((excess (if (= width 0) 0 (- (count-chars for-each-plain-char x) width))))
    (if (<= excess 0)
        (put-each destination for-each-plain-char x width pad)
        (let* ((room (max 1 (- (places-used for-each-plain-char x) excess)))
               (places (places-used (lambda (visit x) (for-each-fixed-char visit x room)) x)))
          (put-fixed destination x places width pad)))))

;;; No float is large or small enough to get an exponent here.

(define (for-each-plain-char visit x)
  (for-each-shortest-char visit x -400 400))

;;; The last place that is not zero, but at least the first.

(define (places-used for-each-char x)
  (let ((place 0) (used 1))
    (for-each-char (lambda (char)
                     (when (and (> place 0) (not (char=? char #\0)))
                       (set! used place))
                     (when (or (> place 0) (char=? char #\.))
                       (set! place (+ place 1)))
                     (unspecific))
                   x)
    used))
