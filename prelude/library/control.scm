;;; Loops, early results, and the names of enumerands.

(define-syntax while
  (syntax-rules ()
    ((_ test body ...)
     (letrec ((loop (lambda () (if test (begin body ... (%jump loop))))))
       (%jump loop)))))

(define-syntax option-let*
  (syntax-rules ()
    ((_ () body1 body ...) (let () body1 body ...))
    ((_ ((name expression) binding ...) body1 body ...)
     (match expression
       ((some value) (let ((name value)) (option-let* (binding ...) body1 body ...)))
       ((none) (none))))))

(define-syntax result-let*
  (syntax-rules ()
    ((_ () body1 body ...) (let () body1 body ...))
    ((_ ((name expression) binding ...) body1 body ...)
     (match expression
       ((ok value) (let ((name value)) (result-let* (binding ...) body1 body ...)))
       ((err reason) (err reason))))))

(define-syntax enumerand->string
  (syntax-rules ()
    ((_ number enumeration) (%enum enumeration members (name-among number enumeration)))))

;;; An enumeration answers with the vector of its names, or with #f if only C knows its
;;; numbers, and then each member with its text.

(define-syntax name-among
  (syntax-rules ()
    ((_ number enumeration #f (member text) ...)
     (match number ((enum enumeration member) text) ...))
    ((_ number enumeration names (member text) ...)
     (let ((index (the integer number))
           (texts '#(text ...)))
       (if (and (>= index 0) (< index (vector-length texts)))
           (vector-ref texts index)
           (error "enumerand->string: the enumeration has no member" index))))))
