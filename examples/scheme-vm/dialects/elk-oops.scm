;;; Elk's OOPS package, which (require 'oops) loads.
;;;
;;; A class's variables are in a frame under those of its superclass, and an
;;; instance's frame is under its class's.

(define (class? value) (has-type? value 'class))
(define (instance? value) (has-type? value 'instance))

(define (check-class who value) (check who class? "not a class" value) unspecified)
(define (check-instance who value) (check who instance? "not an instance" value) unspecified)

(define (name-of class) (record-ref class 1))
(define (super-of class) (record-ref class 2))
(define (class-frame class) (record-ref class 3))
(define (variable-specs class) (record-ref class 4))    ; each is (name [initializer])
(define (make-instance-frame class) (record-ref class 5))
(define (compiled-parts class) (record-ref class 6))
(define (own-methods class) (record-ref class 7))

(define (class-of instance) (record-ref instance 1))
(define (instance-frame instance) (record-ref instance 2))

(define (class-name value)
  (cond ((instance? value) (name-of (class-of value)))
        (else (name-of (check 'class-name class? "not a class or an instance" value)))))

;;; Classes

(define-public-syntax define-class
  (syntax-rules ()
    ((_ name option ...) (define name (make-class 'name '(option ...) (the-environment))))))

(define (option-values name options)
  (apply append (map cdr (filter (lambda (option) (eq? (car option) name)) options))))

(define (parse-specs name options)
  (map (lambda (spec)
         (cond ((symbol? spec) (list spec))
               ((and (list? spec) (<= 1 (length spec) 2) (symbol? (car spec))) spec)
               (else (complain 'define-class "not a variable specification" spec))))
       (option-values name options)))

(define (initializer spec)
  (if (pair? (cdr spec)) (cadr spec) '()))

(define (inherit inherited own)
  (append inherited
          (filter (lambda (spec)
                    (let ((other (assq (car spec) inherited)))
                      (when (and other (not (equal? other spec)))
                        (complain 'define-class "initializer mismatch" (car spec)))
                      (not other)))
                  own)))

(define (make-class name options environment)
  (for-each (lambda (option)
              (unless (and (pair? option)
                           (memq (car option) '(super-class class-vars instance-vars)))
                (complain 'define-class "unknown option" option)))
            options)
  (let* ((supers (option-values 'super-class options))
         (super (and (pair? supers)
                     (check 'define-class class? "not a class"
                            (evaluate (car supers) environment))))
         (specs (inherit (if super (variable-specs super) '())
                         (parse-specs 'instance-vars options)))
         (frame ((frame-maker '() (if super (class-frame super) environment)))))
    (for-each (lambda (spec) (define-in frame (car spec) (initializer spec)))
              (parse-specs 'class-vars options))
    (forget-compiled-methods!)
    (record 'class name super frame specs
            (frame-maker (cons 'self (map car specs)) frame) (make-method-table) '())))

(define (define-in frame name form)
  (evaluate (system-form 'define name form) frame))

(define (class-variable? class name)
  (and class
       (or (assq name (frame-bindings (class-frame class)))
           (class-variable? (super-of class) name))))

(define (class-set! class name value)
  (check-class 'class-set! class)
  (unless (class-variable? class name)
    (complain 'class-set! "not a class variable" name))
  (let ((method (find-method class name)))
    (when method
      (set-cdr! method value)
      (forget-compiled-methods!)))
  (environment-set! (class-frame class) name value))

;;; Methods.  One is a class variable, whose code runs in the instance's frame when
;;; it is sent as a message.

(define-public-syntax define-method
  (syntax-rules ()
    ((_ class (name . formals) . body) (add-method! class 'name '(formals . body)))))

(define (add-method! class name source)
  (check-class 'define-method class)
  (define-in (class-frame class) name (apply system-form 'lambda source))
  (record-set! class 7 (cons (cons name (environment-ref (class-frame class) name))
                             (own-methods class)))
  name)

(define (find-method class name)
  (and class (or (assq name (own-methods class)) (find-method (super-of class) name))))

(define (in-instance instance key make-form)
  (bind-method (compiled-parts (class-of instance)) key (instance-frame instance) make-form))

(define (invoke instance method arguments)
  (apply (in-instance instance method
                      (lambda ()
                        (check 'send compound? "not a method" (compiled (cdr method)))
                        (lambda-expression (system-identifier 'lambda) (cdr method))))
         arguments))

(define (send-if-handles instance message . arguments)
  (check-instance 'send instance)
  (let ((method (find-method (class-of instance) message)))
    (and method (list (invoke instance method arguments)))))

(define (send instance message . arguments)
  (check-instance 'send instance)
  (invoke instance
          (or (find-method (class-of instance) message)
              (complain 'send "message not understood" message))
          arguments))

(define (method-known? name class)
  (check-class 'method-known? class)
  (and (find-method class name) #t))

;;; Instances

(define-public-syntax make-instance
  (syntax-rules ()
    ((_ class argument ...) (instantiate class (list (instance-argument argument) ...)))))

;;; Only the class can say whether (name form) is an initializer or a call, so both
;;; readings are kept: a name, a thunk for the form, and one for the whole.

(define-syntax instance-argument
  (syntax-rules (quote)
    ((_ (quote datum)) (list #f #f (lambda () 'datum)))
    ((_ (name form)) (list 'name (lambda () form) (lambda () (name form))))
    ((_ form) (list #f #f (lambda () form)))))

(define (instantiate class arguments)
  (check-class 'make-instance class)
  (let* ((specs (variable-specs class))
         (evaluated (map (lambda (argument)
                           (if (assq (car argument) specs)
                               (cons (car argument) ((cadr argument)))
                               (cons #f ((caddr argument)))))
                         arguments))
         (instance (record 'instance class #f)))
    (record-set! instance 2
                 (apply (make-instance-frame class) instance (map (lambda (spec) '()) specs)))
    (for-each (lambda (spec) (initialize-variable! instance spec (assq (car spec) evaluated)))
              specs)
    (initialize-instance! instance class
                          (map cdr (filter (lambda (entry) (not (car entry))) evaluated)))
    instance))

(define (initialize-variable! instance spec given)
  (let ((value (if given
                   (cdr given)
                   (in-instance instance spec (lambda () (initializer spec)))))
        (new (system-identifier 'new)))
    ((in-instance instance (car spec)
                  (lambda () (system-form 'lambda (list new) (system-form 'set! (car spec) new))))
     value)))

(define (initialize-instance! instance class arguments)
  (when class
    (initialize-instance! instance (super-of class) arguments)
    (let ((method (assq 'initialize-instance (own-methods class))))
      (when method
        (invoke instance method arguments)))))

(define-public-syntax with-instance
  (syntax-rules ()
    ((_ instance . body) (evaluate-within instance 'body))))

(define (evaluate-within instance body)
  (check-instance 'with-instance instance)
  (evaluate (apply system-form 'begin body) (instance-frame instance)))

(define (instance-set! instance name value)
  (check-instance 'instance-set! instance)
  (if (assq name (variable-specs (class-of instance)))
      (environment-set! (instance-frame instance) name value)
      (class-set! (class-of instance) name value)))

;;; Describing

(define (describe-bindings title bindings)
  (format #t "~a:~a~%" title (if (null? bindings) " none" ""))
  (for-each (lambda (binding) (format #t "  ~s~%" binding)) bindings))

(define (describe-class class)
  (check-class 'describe-class class)
  (format #t "Class: ~s~%Superclass: ~a~%"
          (name-of class) (if (super-of class) (name-of (super-of class)) "none"))
  (describe-bindings "Instance variables" (variable-specs class))
  (describe-bindings "Class variables and methods" (frame-bindings (class-frame class))))

(define (describe-instance instance)
  (check-instance 'describe-instance instance)
  (format #t "Instance of: ~s~%" (class-name instance))
  (describe-bindings "Instance variables" (cdr (frame-bindings (instance-frame instance)))))

(define-public (describe value)
  (cond ((class? value) (describe-class value))
        ((instance? value) (describe-instance value))
        (else (describe value))))

(export class? instance? check-class check-instance class-name method-known?
        send send-if-handles class-set! instance-set! describe-class describe-instance)

(provide 'oops)
