;;; The derived expressions of Scheme.
;;;
;;; The forms that recur pass what remains as one list, which the expander shares
;;; rather than copies. So a long cond expands in linear time.

(define-syntax let
  (syntax-rules ()
    ((_ ((variable value) ...) body1 body ...)
     ((lambda (variable ...) body1 body ...) value ...))
    ((_ name ((variable value) ...) body1 body ...)
     ((letrec ((name (lambda (variable ...) body1 body ...))) name) value ...))))

(define-syntax let*
  (syntax-rules ()
    ((_ ((variable value) ...) body1 body ...)
     (nest-bindings ((variable value) ...) (body1 body ...)))))

(define-syntax nest-bindings
  (syntax-rules ()
    ((_ () body) ((lambda () . body)))
    ((_ ((variable value) . more) body)
     ((lambda (variable) (nest-bindings more body)) value))))

(define-syntax and
  (syntax-rules ()
    ((_) #t)
    ((_ . tests) (all-of tests))))

(define-syntax all-of
  (syntax-rules ()
    ((_ (test)) test)
    ((_ (test . more)) (if test (all-of more) #f))))

(define-syntax or
  (syntax-rules ()
    ((_) #f)
    ((_ . tests) (any-of tests))))

(define-syntax any-of
  (syntax-rules ()
    ((_ (test)) test)
    ((_ (test . more)) ((lambda (answer) (if answer answer (any-of more))) test))))

(define-syntax when
  (syntax-rules ()
    ((_ test body1 body ...) (if test (begin body1 body ...)))))

(define-syntax unless
  (syntax-rules ()
    ((_ test body1 body ...) (if (not test) (begin body1 body ...)))))

(define-syntax cond
  (syntax-rules ()
    ((_ (test1 body1 ...) (test body ...) ...)
     (cond-clauses ((test1 body1 ...) (test body ...) ...)))))

(define-syntax cond-clauses
  (syntax-rules (else =>)
    ((_ ()) (begin))
    ((_ ((else . body))) (begin . body))
    ((_ ((else . body) . more)) (syntax-error "`else` must be the last clause of `cond`"))
    ((_ ((test))) test)
    ((_ ((test) . more)) (or test (cond-clauses more)))
    ((_ ((test => receiver) . more))
     (let ((answer test))
       (if answer (receiver answer) (cond-clauses more))))
    ((_ ((test . body) . more)) (if test (begin . body) (cond-clauses more)))))

(define-syntax case
  (syntax-rules ()
    ((_ expression (choices body ...) ...)
     (let ((key expression))
       (case-clauses key ((choices body ...) ...))))))

(define-syntax case-clauses
  (syntax-rules (else =>)
    ((_ key ()) (begin))
    ((_ key ((else => receiver))) (receiver key))
    ((_ key ((else . body))) (begin . body))
    ((_ key ((choices => receiver) . more))
     (case-clauses key ((choices (receiver key)) . more)))
    ((_ key (((choice ...) . body) . more))
     (if (or (eq? key 'choice) ...) (begin . body) (case-clauses key more)))
    ((_ key (clause . more))
     (syntax-error "a clause of `case` starts with a list of constants, unlike" clause))))

(define-syntax do
  (syntax-rules ()
    ((_ ((variable initial step ...) ...) (test result ...) body ...)
     (letrec ((loop (lambda (variable ...)
                      (if test
                          (do-result result ...)
                          (begin body ... (%jump loop (do-step variable step ...) ...))))))
       (%jump loop initial ...)))))

(define-syntax do-result
  (syntax-rules ()
    ((_) (%loop-done))
    ((_ . results) (begin . results))))

(define-syntax do-step
  (syntax-rules ()
    ((_ variable) variable)
    ((_ variable step) step)
    ((_ variable . steps) (syntax-error "`do` allows only one step for" variable))))

(define-syntax receive
  (syntax-rules ()
    ((_ variables producer body1 body ...)
     (call-with-values (lambda () producer) (lambda variables body1 body ...)))))

(define-syntax let*-values
  (syntax-rules ()
    ((_ () body1 body ...) (let () body1 body ...))
    ((_ ((variables producer) binding ...) body1 body ...)
     (receive variables producer (let*-values (binding ...) body1 body ...)))))

(define-syntax let-values
  (syntax-rules ()
    ((_ (binding) body1 body ...) (let*-values (binding) body1 body ...))
    ((_ (((variable ...) producer) ...) body1 body ...)
     (receive-unseen (((variable ...) () producer) ...) () (body1 body ...)))))

;; Receives into fresh names, so that no producer sees the variables of another.
(define-syntax receive-unseen
  (syntax-rules ()
    ((_ () pairs body) (let pairs . body))
    ((_ ((() fresh producer) . more) pairs body)
     (receive fresh producer (receive-unseen more pairs body)))
    ((_ (((variable . variables) (fresh ...) producer) . more) pairs body)
     (receive-unseen ((variables (fresh ... value) producer) . more)
                     ((variable value) . pairs)
                     body))))
