;;; The layout of the objects that all of the VM shares.

;;; Pairs and closures

(define (word-of value tag index) (vector-ref (untagged value tag) index))
(define (set-word-of! value tag index word) (vector-set! (untagged value tag) index word))

(define (make-double tag first second)
  (let ((start (allocate 2)))
    (vector-set! start 0 first)
    (vector-set! start 1 second)
    (tagged start tag)))

(define (pair? value) (= (tag-of value) (enum tag pair)))
(define (cons head tail) (make-double (enum tag pair) head tail))
(define (car pair) (word-of pair (enum tag pair) 0))
(define (cdr pair) (word-of pair (enum tag pair) 1))
(define (set-car! pair value) (set-word-of! pair (enum tag pair) 0 value))
(define (set-cdr! pair value) (set-word-of! pair (enum tag pair) 1 value))

(define (closure? value) (= (tag-of value) (enum tag closure)))
(define (make-closure code environment) (make-double (enum tag closure) code environment))
(define (closure-code closure) (word-of closure (enum tag closure) 0))
(define (closure-environment closure) (word-of closure (enum tag closure) 1))

(define (overwrite-closure! closure other)
  (set-word-of! closure (enum tag closure) 0 (closure-code other))
  (set-word-of! closure (enum tag closure) 1 (closure-environment other)))

;;; Objects with a header

(define (object? value) (= (tag-of value) (enum tag object)))
(define (object-header object) (word-of object (enum tag object) 0))
(define (object-size object) (payload (object-header object)))
(define (object-contents object) (cast address (slot-pointer object 0)))

(define (has-kind? value kind)
  (and (object? value)
       (word-is? (object-header value) (enum tag header) kind)))

;;; The caller fills the object before the instruction ends.

(define (allocate-object kind size)
  (let* ((header (make-header kind size))
         (start (allocate (footprint header))))
    (set! (deref start) header)
    (tagged start (enum tag object))))

;;; The words that the object gives up must look like values.

(define (shrink-object! object size)
  (set-word-of! object (enum tag object) 0 (make-header (word-kind (object-header object)) size))
  object)

(define (slot-count object) (arithmetic-shift-right (object-size object) 3))
(define (slot-pointer object index) (pointer+ (untagged object (enum tag object)) (+ index 1)))
(define (slot object index) (deref (slot-pointer object index)))
(define (set-slot! object index value) (set! (deref (slot-pointer object index)) value))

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
(define (string-text string) (cast (^ char) (slot-pointer string 0)))
(define (string-slice string) (vector->slice (string-text string) 0 (string-size string)))
(define (string-char string index) (string-ref (string-text string) index))
(define (set-string-char! string index char) (string-set! (string-text string) index char))

(define (new-string size)
  (let ((string (allocate-object (enum kind string) (+ size 1))))
    (set-string-char! string size (ascii->char 0))
    string))

(define (bytes->string start size)
  (let ((string (new-string size)))
    (copy-memory! (cast address start) (object-contents string) size)
    string))

(define (text->string text)
  (bytes->string text (string-length text)))

(define (buffer->string buffer)
  (bytes->string (string-buffer-view buffer) (string-buffer-length buffer)))

;;; Flonums

(define (flonum? value) (has-kind? value (enum kind flonum)))
(define (flonum-value flonum) (bits->flonum (slot flonum 0)))

(define (flonum x)
  (let ((object (allocate-object (enum kind flonum) 8)))
    (set-slot! object 0 (flonum->bits x))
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
