;;; The layout of the objects that all of the VM shares.

;;; Pairs and closures

(define (make-double tag first second)
  (let ((start (allocate (words 2))))
    (word-set! start first)
    (word-set! (address+ start word-size) second)
    (tagged start tag)))

(define (first-word value tag) (untagged value tag))
(define (second-word value tag) (address+ (untagged value tag) word-size))

(define (pair? value) (= (tag-of value) (enum tag pair)))
(define (cons head tail) (make-double (enum tag pair) head tail))
(define (car pair) (word-ref (first-word pair (enum tag pair))))
(define (cdr pair) (word-ref (second-word pair (enum tag pair))))
(define (set-car! pair value) (word-set! (first-word pair (enum tag pair)) value))
(define (set-cdr! pair value) (word-set! (second-word pair (enum tag pair)) value))

(define (closure? value) (= (tag-of value) (enum tag closure)))
(define (make-closure code environment) (make-double (enum tag closure) code environment))
(define (closure-code closure) (word-ref (first-word closure (enum tag closure))))
(define (closure-environment closure) (word-ref (second-word closure (enum tag closure))))

(define (overwrite-closure! closure other)
  (word-set! (first-word closure (enum tag closure)) (closure-code other))
  (word-set! (second-word closure (enum tag closure)) (closure-environment other)))

;;; Objects with a header

(define (object? value) (= (tag-of value) (enum tag object)))
(define (object-header object) (word-ref (first-word object (enum tag object))))
(define (object-contents object) (second-word object (enum tag object)))
(define (object-size object) (payload (object-header object)))

(define (has-kind? value kind)
  (and (object? value)
       (word-is? (object-header value) (enum tag header) kind)))

;;; The caller fills the object before the instruction ends.

(define (allocate-object kind size)
  (let* ((header (make-header kind size))
         (start (allocate (footprint header))))
    (word-set! start header)
    (tagged start (enum tag object))))

(define (slot-count object) (arithmetic-shift-right (object-size object) 3))
(define (slot-address object index) (address+ (object-contents object) (words index)))
(define (slot object index) (word-ref (slot-address object index)))
(define (set-slot! object index value) (word-set! (slot-address object index) value))

(define (fill-slots! object start value)
  (do ((index start (+ index 1)))
      ((>= index (slot-count object)) object)
    (set-slot! object index value)))

;;; (define-object-type kind predicate constructor (field getter [setter]) ...)

(define-syntax define-object-type
  (syntax-rules ()
    ((_ kind-number predicate constructor (field accessor ...) ...)
     (begin
       (define (predicate value) (has-kind? value kind-number))
       (define (constructor field ...)
         (let ((object (allocate-object kind-number (words (+ (one field) ...)))))
           (initialize-slots! object 0 field ...)
           object))
       (define-slots 0 (accessor ...) ...)))))

(define-syntax one
  (syntax-rules ()
    ((_ anything) 1)))

(define-syntax initialize-slots!
  (syntax-rules ()
    ((_ object index) (unspecific))
    ((_ object index value rest ...)
     (begin (set-slot! object index value)
            (initialize-slots! object (+ index 1) rest ...)))))

;;; (define-slots first-index (getter [setter]) ...)

(define-syntax define-slots
  (syntax-rules ()
    ((_ index (getter))
     (define (getter object) (slot object index)))
    ((_ index (getter setter))
     (begin (define-slots index (getter))
            (define (setter object value) (set-slot! object index value))))
    ((_ index first second rest ...)
     (begin (define-slots index first)
            (define-slots (+ index 1) second rest ...)))))

;;; Vectors

(define (vector? value) (has-kind? value (enum kind vector)))

(define (new-vector length fill)
  (fill-slots! (allocate-object (enum kind vector) (words length)) 0 fill))

;;; Strings end in a nul that their size does not count, so C can read them.

(define (string? value) (has-kind? value (enum kind string)))
(define (string-size string) (- (object-size string) 1))
(define (string-text string) (char-pointer->nul-terminated-string (object-contents string)))
(define (string-char string index) (string-ref (string-text string) index))
(define (set-string-char! string index char) (string-set! (string-text string) index char))

(define (new-string size)
  (let ((string (allocate-object (enum kind string) (+ size 1))))
    (set-string-char! string size (ascii->char 0))
    string))

(define (bytes->string start size)
  (let ((string (new-string size)))
    (copy-memory! start (object-contents string) size)
    string))

(define (text->string text)
  (bytes->string (string->address text) (string-length text)))

(define (buffer->string buffer)
  (bytes->string (string->address (string-buffer-view buffer)) (string-buffer-length buffer)))

;;; Flonums

(define (flonum? value) (has-kind? value (enum kind flonum)))
(define (flonum-value flonum) (flonum-ref (object-contents flonum)))

(define (flonum x)
  (let ((object (allocate-object (enum kind flonum) 8)))
    (flonum-set! (object-contents object) x)
    object))

;;; Records are how the embedded Scheme makes types: slot 0 is a symbol that names
;;; the type.  Calling an applicable one calls its slot 1 with the record and the
;;; arguments.

(define (applicable? value) (has-kind? value (enum kind applicable)))
(define (record? value) (or (has-kind? value (enum kind record)) (applicable? value)))

(define-slots 0
  (record-type)
  (applicable-procedure))

(define (procedure? value)
  (or (closure? value) (primitive? value) (applicable? value)))
