; Scheme 48's record types. A record is like a vector whose slot 0 holds its type, and a type is a
; record of a name, a list of field names and a discloser.

(define (record-type instance) (record-ref instance 0))

(define :record-type (record #f 'record-type '(name field-names discloser) #f))
(record-set! :record-type 0 :record-type)

(define (make-record-type name field-names)
  (record :record-type name field-names #f))

(define (record-predicate type)
  (lambda (value)
    (and (record? value)
         (positive? (record-length value))
         (eq? (record-type value) type))))

(define record-type? (record-predicate :record-type))

(define (record-type-name type) (record-ref type 1))
(define (record-type-field-names type) (record-ref type 2))
(define (record-type-discloser type) (record-ref type 3))

(define (slot-of type field)
  (let* ((fields (record-type-field-names type))
         (rest (memq field fields)))
    (if rest
        (+ 1 (- (length fields) (length rest)))
        (error "there is no such field of" (record-type-name type) field))))

(define (record-constructor type fields)
  (let ((slots (map (lambda (field) (slot-of type field)) fields))
        (size (+ 1 (length (record-type-field-names type)))))
    (lambda operands
      (unless (= (length operands) (length slots))
        (error "wrong number of operands for the constructor of" (record-type-name type) operands))
      (let ((instance (make-record size (if #f #f))))
        (record-set! instance 0 type)
        (for-each (lambda (slot operand) (record-set! instance slot operand)) slots operands)
        instance))))

(define (checker type field)
  (let ((is-instance? (record-predicate type)))
    (lambda (value)
      (if (is-instance? value)
          value
          (error "the field is of another type of record:" (record-type-name type) field value)))))

(define (record-accessor type field)
  (let ((slot (slot-of type field))
        (checked (checker type field)))
    (lambda (instance) (record-ref (checked instance) slot))))

(define (record-modifier type field)
  (let ((slot (slot-of type field))
        (checked (checker type field)))
    (lambda (instance value) (record-set! (checked instance) slot value))))

; Printing. A record whose slot 0 is a symbol is written with all its slots.

(define (define-record-discloser type discloser)
  (record-set! type 3 discloser)
  (set-disclose! disclose))

(define (discloser-of value)
  (and (record? value)
       (positive? (record-length value))
       (record-type? (record-type value))
       (record-type-discloser (record-type value))))

(define (disclose value)
  (cond ((pair? value) (cons (disclose (car value)) (disclose (cdr value))))
        ((vector? value) (list->vector (disclose (vector->list value))))
        ((discloser-of value) => (lambda (discloser) (apply record (disclose (discloser value)))))
        (else value)))

; The defining form. The tag and the predicate may be left out, which leaves SRFI 9's form.

(define-syntax define-record-type
  (syntax-rules ()
    ((_ type (make field ...) . rest)
     (define-record-type type type (make field ...) . rest))
    ((_ tag type (make field ...) (name . procedures) ...)
     (begin
       (define type (make-record-type 'tag '(name ...)))
       (define make (record-constructor type '(field ...)))
       (define-field type name . procedures) ...))
    ((_ tag type (make field ...) predicate (name . procedures) ...)
     (begin
       (define-record-type tag type (make field ...) (name . procedures) ...)
       (define predicate (record-predicate type))))))

(define-syntax define-field
  (syntax-rules ()
    ((_ type name) (begin))
    ((_ type name accessor) (define accessor (record-accessor type 'name)))
    ((_ type name accessor modifier)
     (begin
       (define accessor (record-accessor type 'name))
       (define modifier (record-modifier type 'name))))))
