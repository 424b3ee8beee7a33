; What R7RS adds to R5RS for lists, vectors, symbols and procedures.

(define (exact-integer? value) (and (integer? value) (exact? value)))

(define (symbol=? symbol . others)
  (every (lambda (other) (eq? symbol other)) others))

(define (list-set! items index value)
  (set-car! (list-tail items index) value))

; `range` is (), (start) or (start end).
(define (part-of items range)
  (let ((start (if (pair? range) (car range) 0))
        (end (if (= (length range) 2) (cadr range) (length items))))
    (drop (take items end) start)))

(define (vector-copy vector . range) (list->vector (part-of (vector->list vector) range)))
(define (vector->string vector . range) (list->string (part-of (vector->list vector) range)))
(define (string->vector string . range) (list->vector (part-of (string->list string) range)))

(define (vector-append . vectors) (list->vector (append-map vector->list vectors)))

(define (vector-map procedure . vectors)
  (list->vector (apply map procedure (map vector->list vectors))))

(define (vector-for-each procedure . vectors)
  (apply for-each procedure (map vector->list vectors)))

(define-syntax case-lambda
  (syntax-rules ()
    ((_ (parameters . body) ...)
     (lambda operands
       (cond ((accepts? 'parameters operands) (apply (lambda parameters . body) operands))
             ...
             (else (error "no clause of case-lambda takes the operands" operands)))))))

(define (accepts? parameters operands)
  (cond ((pair? parameters) (and (pair? operands) (accepts? (cdr parameters) (cdr operands))))
        ((null? parameters) (null? operands))
        (else #t)))
