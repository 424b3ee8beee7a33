;;; EVAL, LOAD, and the boundary between the system's names and a program's.

(define (eval form #!optional environment)
  (evaluate form (given-or environment (global-environment))))

;;; A dialect may replace these two.

(define (evaluate form environment)
  ((compile form environment)))

(define (read-form port)
  (read port))

(define (interaction-environment) (global-environment))

(define (report-environment who version)
  (check who (lambda (version) (eqv? version 5)) "unsupported version" version)
  (global-environment))

(define (scheme-report-environment version) (report-environment 'scheme-report-environment version))
(define (null-environment version) (report-environment 'null-environment version))

;;; Calls SEE-RESULT with the value of each form.

(define (load-port port environment see-result)
  (let ((form (read-form port)))
    (cond ((eof-object? form) (close-port port))
          (else
           (see-result (evaluate form environment))
           (load-port port environment see-result)))))

(define (ignore value) #f)

(define (load name #!optional environment)
  (load-port (open-or-complain 'load name 'read)
             (given-or environment (global-environment))
             ignore))

(define system-environment (the-environment))

(define (load-layer name)
  (let ((port (open-embedded-source (string-append "dialects/" (symbol->string name) ".scm"))))
    (do ((form (read port) (read port)))
        ((eof-object? form))
      ((compile form system-environment)))))

;;; A program sees only what is exported or made public.

(define-syntax export
  (syntax-rules ()
    ((_ . names) (for-each-one (lambda (name) (export! name name)) 'names))))

;;; Inside the procedure, NAME keeps the meaning that it has in the system.

(define-syntax define-public
  (syntax-rules ()
    ((_ (name . formals) . body) (define-public name (lambda formals . body)))
    ((_ name value) (set-global-value! 'name (let ((name value)) name)))))

(define-syntax define-public-syntax
  (syntax-rules ()
    ((_ name transformer) (set-global-syntax! 'name transformer))))
