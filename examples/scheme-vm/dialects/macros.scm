;;; Macros that are values, as in Elk and STk.
;;;
;;; The compiler turns a call that may be of a macro into a call of APPLY-MACRO,
;;; so it is expanded when it is first reached.  The site is a pair of the form and
;;; a cache: the macro that was used, and the compiled expansion.

(define (apply-macro operator site environment)
  (let ((form (car site))
        (cache (cdr site)))
    (cond ((and (pair? cache) (eq? (car cache) operator))
           ((reclose (cdr cache) environment)))
          (else
           (let ((thunk (compile (expand-call operator form) environment)))
             (set-cdr! site (cons operator thunk))
             (thunk))))))

(define (expand-call operator form)
  (if (macro? operator)
      (apply (macro-procedure operator) (cdr form))
      (cons (quoted operator) (cdr form))))

(define-syntax define-macro
  (syntax-rules ()
    ((_ (name . formals) . body) (define name (macro formals . body)))
    ((_ name procedure) (define name (macro operands (apply procedure operands))))))
