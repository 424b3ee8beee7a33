;;; What the two object systems share: an instance is an environment frame, and a
;;; method is a lambda expression evaluated in it.

(define (frame-expression names)
  (system-form 'lambda names (system-form 'the-environment)))

;;; Returns a procedure that takes a value for each of NAMES, and makes a frame of
;;; them under PARENT.  All its frames have the same shape.

(define (frame-maker names parent)
  ((compile (frame-expression names) parent)))

;;; A method table is a pair whose cdr maps names to compiled lambda expressions.
;;; It serves the instances of one class, so a method is compiled once per class.

(define method-tables '())

(define (make-method-table)
  (let ((table (list 'methods)))
    (set! method-tables (cons table method-tables))
    table))

(define (forget-compiled-methods!)
  (for-each (lambda (table) (set-cdr! table '())) method-tables))

;;; (FIND-SOURCE) returns the lambda expression, or false if there is none.

(define (bind-method table key frame find-source)
  (let ((known (assq key (cdr table))))
    (if known
        ((reclose (cdr known) frame))
        (let ((source (find-source)))
          (and source
               (let ((thunk (compile source frame)))
                 (set-cdr! table (cons (cons key thunk) (cdr table)))
                 (thunk)))))))
