;;; XScheme's classes and objects, and its view of how things are represented.
;;;
;;;   (define point (class 'new '(x y) '(class-variable ...) superclass))
;;;   (point 'answer 'isnew '(a b) '((set! x a) (set! y b) self))
;;;   (define p (point 'new 1 2))

;;; An object has a class and a frame of its variables.  A class is an object that
;;; also has a description.

(define (object? value) (has-type? value 'object))
(define (class-of object) (record-ref object 2))
(define (object-frame object) (record-ref object 3))
(define (description class) (record-ref class 4))

(define (class? value) (and (object? value) (description value) #t))

(define (superclass class) (vector-ref (description class) 0))
(define (variable-names class) (vector-ref (description class) 1))
(define (class-frame class) (vector-ref (description class) 2))
(define (make-object-frame class) (vector-ref (description class) 3))
(define (compiled-methods class) (vector-ref (description class) 4))
(define (own-methods class) (vector-ref (description class) 5))

(define (empty-values names)
  (map (lambda (name) '()) names))

;;; A class's variables are in a frame under those of its superclass.

(define (describe-class! class names class-names parent)
  (let* ((inherited (if parent (variable-names parent) '()))
         (all (append inherited (filter (lambda (name) (not (memq name inherited))) names)))
         (frame (apply (frame-maker class-names
                                    (if parent (class-frame parent) (global-environment)))
                       (empty-values class-names))))
    (record-set! class 4
                 (vector parent all frame (frame-maker (cons 'self all) frame)
                         (make-method-table) '()))
    class))

(define (blank-object class)
  (applicable-record 'object send-message class #f #f))

(define (give-frame! object)
  (let ((class (class-of object)))
    (record-set! object 3
                 (apply (make-object-frame class) object (empty-values (variable-names class))))
    object))

;;; A method is a procedure that takes the object, or a lambda expression.

(define (add-method! class selector method)
  (vector-set! (description class) 5 (cons (cons selector method) (own-methods class))))

(define (send-message object selector . arguments)
  (send-from (class-of object) object selector arguments))

(define (send-from class object selector arguments)
  (let ((entry (and class (assq selector (own-methods class)))))
    (cond ((not class) (complain #f "no method for this message" selector))
          ((not entry) (send-from (superclass class) object selector arguments))
          ((procedure? (cdr entry)) (apply (cdr entry) object arguments))
          (else
           (let ((method (bind-method (compiled-methods (class-of object)) entry
                                      (object-frame object) (lambda () (cdr entry)))))
             (apply (method (lambda (selector . arguments)
                              (send-from (superclass class) object selector arguments)))
                    arguments))))))

(define root-class (describe-class! (blank-object #f) '() '() #f))
(define class-class (describe-class! (blank-object #f) '() '() root-class))

(for-each (lambda (class)
            (record-set! class 2 class-class)
            (give-frame! class))
          (list root-class class-class))

(define (instance-variables object)
  (cdr (frame-bindings (object-frame object))))

(add-method! root-class 'isnew (lambda (object) object))
(add-method! root-class 'class class-of)

(add-method! root-class 'show
  (lambda (object #!optional port)
    (print-line object port)
    (for-each (lambda (binding)
                (format-with (list (cons #\s prin1)) (given-or port #t) "  ~s = ~s~%"
                             (list (car binding) (cdr binding))))
              (instance-variables object))
    object))

(add-method! class-class 'new
  (lambda (class . arguments)
    (let ((object (give-frame! (blank-object (check 'new class? "not a class" class)))))
      (send-from class object 'isnew arguments)
      object)))

(add-method! class-class 'isnew
  (lambda (class names #!optional class-names parent)
    (describe-class! class names (given-or class-names '())
                     (check 'isnew class? "not a class" (given-or parent root-class)))))

(add-method! class-class 'answer
  (lambda (class selector formals body)
    (add-method! (check 'answer class? "not a class" class) selector
      (system-form 'lambda '(send-super) (apply system-form 'lambda formals body)))
    (forget-compiled-methods!)
    class))

(define-public class class-class)
(define-public object root-class)

(export object?)

(define-public (procedure? value) (and (procedure? value) (not (object? value))))

;;; The unchecked accessors see a closure as a pair of its code and environment, an
;;; environment as a list of frames, and code, frames and objects as vectors.  Here
;;; the code and the frames are views, made on demand.

(define (code-view procedure)
  (let ((parts (disassemble procedure)))
    (list->vector (list* (car parts) (or (procedure-name procedure) '())
                         (cadr (lambda-expression 'lambda procedure)) (cdr parts)))))

(define (frame-view environment) (record 'frame environment))

(define (as-pair value)
  (cond ((compound? value) (cons (code-view value) (closure-environment value)))
        ((and (environment? value) (not (global? value)))
         (cons (frame-view value) (environment-parent value)))
        (else value)))

(define-public (%car value) (car (as-pair value)))
(define-public (%cdr value) (cdr (as-pair value)))
(define-public (%set-car! pair value) (set-car! pair value))
(define-public (%set-cdr! pair value) (set-cdr! pair value))

;;; Calls (RECEIVER element-0 frame bindings), or else (OTHERWISE).

(define (with-variables value receiver otherwise)
  (cond ((object? value)
         (receiver (class-of value) (object-frame value) (instance-variables value)))
        ((has-type? value 'frame)
         (let ((bindings (frame-bindings (record-ref value 1))))
           (receiver (map car bindings) (record-ref value 1) bindings)))
        (else (otherwise))))

(define (as-vector value)
  (with-variables value
                  (lambda (first frame bindings) (list->vector (cons first (map cdr bindings))))
                  (lambda () value)))

(define-public (%vector-length value) (vector-length (as-vector value)))
(define-public (%vector-ref value index) (vector-ref (as-vector value) index))

(define-public (%vector-set! value index new)
  (with-variables value
                  (lambda (first frame bindings)
                    (environment-set! frame (car (list-ref bindings (- index 1))) new)
                    unspecified)
                  (lambda () (vector-set! value index new))))
