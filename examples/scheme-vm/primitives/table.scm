;;; Defining and calling primitives: the Scheme procedures written in Pre-Scheme.
;;; The table is filled at compile time, and is static data in the C.

(define-record-type entry :entry
  (make-entry name least most action)
  (name (^ char) entry-name)
  (least integer least-arguments)
  (most integer most-arguments)
  (action (=> () integer) entry-action))

(define entries (make-flexvector))

(define (add-primitive! name least most action)
  (flexvector-add-back! entries (make-entry name least most action)))

(define (primitive-entry primitive) (flexvector-ref entries (payload primitive)))
(define (primitive-name primitive) (entry-name (primitive-entry primitive)))

(define (install-primitives!)
  (do ((i 0 (+ i 1)))
      ((= i (flexvector-length entries)))
    (define-system-value! (primitive-name (primitive i)) (primitive i))))

(define *arguments* (null-pointer))
(define *argument-count* 0)

(define (argument-count) *argument-count*)
(define (argument index) (vector-ref *arguments* index))
(define (argument-list) (words->list *arguments* *argument-count*))

(define (arguments->object kind)
  (let ((object (allocate-object kind (words *argument-count*))))
    (do ((i 0 (+ i 1)))
        ((= i *argument-count*) object)
      (set-slot! object i (argument i)))))

(define (optional-argument index default)
  (if (and (< index *argument-count*) (not (= (argument index) default-object)))
      (argument index)
      default))

(define (call-primitive primitive arguments count)
  (let ((entry (primitive-entry primitive)))
    (set! *arguments* arguments)
    (set! *argument-count* count)
    (if (<= (least-arguments entry) count (most-arguments entry))
        ((entry-action entry))
        (fail "wrong number of arguments" (fixnum count)))))

;;; (define-primitive name ((variable type [default]) ...) body ...)
;;;
;;; A type is a procedure of a value and a continuation.  It fails, or passes on
;;; the value in the form that suits Pre-Scheme.  The compiler inlines both, so
;;; this costs no more than writing the tests out.

(define-syntax define-primitive
  (syntax-rules ()
    ((_ name (parameter ...) body ...)
     (add-primitive! name (+ (one-if-required parameter) ...) (+ (one parameter) ...)
                     (lambda () (with-arguments 0 (parameter ...) body ...))))))

(define-syntax one-if-required
  (syntax-rules ()
    ((_ (variable type)) 1)
    ((_ (variable type default)) 0)))

(define-syntax with-arguments
  (syntax-rules ()
    ((_ index () body ...)
     (begin body ...))
    ((_ index ((variable type) rest ...) body ...)
     (type (argument index)
           (lambda (variable) (with-arguments (+ index 1) (rest ...) body ...))))
    ((_ index ((variable type default) rest ...) body ...)
     (type (optional-argument index default)
           (lambda (variable) (with-arguments (+ index 1) (rest ...) body ...))))))

;;; For a primitive that is called only for its effect.

(define-syntax define-command
  (syntax-rules ()
    ((_ name parameters body ...)
     (define-primitive name parameters body ... unspecified))))

(define (define-predicate name test)
  (define-primitive name ((value anything))
    (boolean (test value))))

;;; ACTION takes LEAST or more arguments, all of which must be GOOD?.

(define (define-variadic name least good? complaint action)
  (add-primitive! name least greatest-fixnum
                  (lambda ()
                    (let check ((i 0))
                      (cond ((= i (argument-count)) (action))
                            ((good? (argument i)) (check (+ i 1)))
                            (else (fail complaint (argument i))))))))

(define (define-unchecked-variadic name least action)
  (add-primitive! name least greatest-fixnum action))

(define (fold-arguments combine start total)
  (do ((i start (+ i 1))
       (total total (combine total (argument i))))
      ((or (= i (argument-count)) (failed?)) total)))

;;; Whether each argument stands in the relation to the next.

(define (arguments-ordered? related?)
  (let loop ((i 1))
    (or (>= i (argument-count))
        (and (related? (argument (- i 1)) (argument i))
             (loop (+ i 1))))))

;;; Types

(define-syntax define-type
  (syntax-rules ()
    ((_ name good? complaint)
     (define-type name good? complaint (lambda (value) value)))
    ((_ name good? complaint convert)
     (define (name value continue)
       (if (good? value)
           (continue (convert value))
           (fail complaint value))))))

(define (anything value continue)
  (continue value))

(define (natural? value)
  (and (fixnum? value) (>= value 0)))

;;; A string that C can take whole.

(define (text? value)
  (and (string? value) (= (string-size value) (string-length (string-text value)))))

(define-type a-pair pair? "not a pair")
(define-type a-list list? "not a list")
(define-type a-vector vector? "not a vector")
(define-type a-string string? "not a string")
(define-type a-text text? "not a string without nul" string-text)
(define-type a-symbol symbol? "not a symbol")
(define-type a-char char? "not a character" character-value)
(define-type a-fixnum fixnum? "not a small integer" fixnum-value)
(define-type a-count natural? "not a valid index or size" fixnum-value)

(define (if-below index limit continue)
  (if (< index limit)
      (continue)
      (fail "index out of range" (fixnum index))))
