;;; Enumerations: names for the integers from zero.

(define-syntax define-enumeration
  (lambda (form rename compare)
    (define (suffixed suffix)
      (string->symbol (string-append (symbol->string (cadr form)) suffix)))
    (define (numbered members)
      (do ((members members (cdr members))
           (number 0 (+ number 1))
           (rows '() (cons (list (car members) number) rows)))
          ((null? members) (reverse rows))))
    (if (and (list? form) (= (length form) 3) (not (pair? (cadr form))) (list? (caddr form)))
        (let ((members (caddr form))
              (names (suffixed "-enumeration")))
          `(,(rename 'begin)
            (,(rename 'define-syntax) ,(cadr form)
             (,(rename '%enumerands) ,names ,@(numbered members)))
            (,(rename 'define) ,names (,(rename 'quote) ,(list->vector members)))
            (,(rename 'define) ,(suffixed "-count") ,(length members))))
        `(,(rename 'syntax-error) "expected (define-enumeration name (member ...))"))))

(define-syntax enum
  (syntax-rules ()
    ((_ enumeration member) (%enum enumeration enum member))))

(define-syntax components
  (syntax-rules ()
    ((_ enumeration) (%enum enumeration components))))

(define-syntax enumerand->name
  (syntax-rules ()
    ((_ number enumeration) (vector-ref (components enumeration) number))))

(define-syntax name->enumerand
  (syntax-rules ()
    ((_ name enumeration) (position-in (components enumeration) name))))

(define (position-in names name)
  (let search ((position 0))
    (cond ((= position (vector-length names)) #f)
          ((eq? name (vector-ref names position)) position)
          (else (search (+ position 1))))))
