;;; STk, as part 1 of its reference manual describes it, apart from its ports and
;;; modules.  What the manual leaves to its other parts is here if STk's libraries use it.

;;; A macro is given the whole of the call.

(define (macro-arguments form) form)

(define-public-syntax define-macro
  (syntax-rules ()
    ((_ (name . formals) . body) (define name (macro (keyword . formals) . body)))
    ((_ name procedure) (define name (macro form (apply procedure (cdr form)))))))

(define-public-syntax receive
  (syntax-rules ()
    ((_ formals producer . body) (call-with-values (lambda () producer) (lambda formals . body)))))

(define-public (macro-expand-1 form) (expand-in (top-environment) form))
(define-public (macro-expand form) (expand-repeatedly (top-environment) form))

(define before-running give-keywords-values!)

(define-public-syntax while
  (syntax-rules ()
    ((_ test command ...) (do () ((not test)) command ...))))

(define-public-syntax until
  (syntax-rules ()
    ((_ test command ...) (do () (test) command ...))))

(define-syntax dotimes
  (syntax-rules ()
    ((_ (variable count) . body) (dotimes (variable count #f) . body))
    ((_ (variable count result) command ...)
     (let ((limit (check 'dotimes integer? "not an integer" count)))
       (do ((variable 0 (+ variable 1)))
           ((>= variable limit) result)
         command ...)))))

(export dotimes)

;;; Errors

(define (call-catching-errors thunk)
  (call/cc
   (lambda (return)
     (fluid-let ((error-hook (lambda (who message irritants) (return #t))))
       (thunk)
       #f))))

;;; A message with a tilde is a template, as for FORMAT.

(define-public (error message . items)
  (if (and (string? message) (string-search "~" message))
      (error (format-with printers #f message items))
      (apply error message items)))

(define-public-syntax catch
  (syntax-rules ()
    ((_ . body) (call-catching-errors (lambda () (begin . body))))))

;;; Keywords and symbols

(export keyword? string->uninterned-symbol)

(define-public (keyword->string keyword)
  (string-append ":" (symbol->string (keyword->symbol keyword))))

(define-public (make-keyword name)
  (symbol->keyword (if (string? name) (string->symbol name) name)))

(define gensym-number 99)

(define-public (gensym #!optional prefix)
  (set! gensym-number (+ gensym-number 1))
  (string->uninterned-symbol (string-append (given-or prefix "G") (number->string gensym-number))))

;;; Lists, numbers, strings and vectors

(export append! list* copy-tree vector-copy vector-resize 1+ 1-)

(define-public (some test items)
  (let loop ((items items))
    (and (pair? items) (or (test (car items)) (loop (cdr items))))))

(define-public (every test items)
  (let loop ((items items))
    (or (null? items) (and (test (car items)) (loop (cdr items))))))

(define (merge-sort items before?)
  (define (merge a b)
    (cond ((null? a) b)
          ((null? b) a)
          ((before? (car b) (car a)) (cons (car b) (merge a (cdr b))))
          (else (cons (car a) (merge (cdr a) b)))))
  (let sort-first ((count (length items)) (items items))
    (let ((half (quotient count 2)))
      (cond ((= count 0) '())
            ((= count 1) (list (car items)))
            (else (merge (sort-first half items)
                         (sort-first (- count half) (list-tail items half))))))))

(define-public (sort items before?)
  (if (vector? items)
      (list->vector (merge-sort (vector->list items) before?))
      (merge-sort items before?)))

(export! 'random-below 'random)

(define (remover who same?)
  (lambda (unwanted items)
    (filter (lambda (item) (not (same? unwanted item))) (check who list? "not a list" items))))

(define-public remq (remover 'remq eq?))
(define-public remv (remover 'remv eqv?))
(define-public remove (remover 'remove equal?))

(define-public (real? value) (flonum? value))
(define-public (rational? value) (number? value))

(define-public (string-index part whole) (string-search part whole))
(define-public (string-find? part whole) (and (string-search part whole) #t))
(define-public (string-lower string) (string-map char-downcase string))
(define-public (string-upper string) (string-map char-upcase string))

(define-public (split-string text #!optional delimiters)
  (split-at (string->list (given-or delimiters " \t\n")) text))

;;; Procedures

(export promise? continuation?)

(define-public (closure? value) (compound? (compiled value)))
(define-public (primitive? value) (and (procedure? value) (not (compound? (compiled value)))))

(define-public (procedure-body procedure)
  (and (compound? (compiled procedure)) (lambda-expression 'lambda procedure)))

;;; The system

(define-public *argv* (if (null? operands) '() (cdr operands)))

(define-public (version) "4.0")
(define-public (os-kind) 'unix)
(define-public (machine-type) "Unix")

(export file-exists?)
(export! 'environment-variable 'getenv)
(export! 'run-command 'system)
(export! 'working-directory 'getcwd)

(define-public (%library-location) (or (environment-variable "STK_LIBRARY") "."))

(define-public (expand-file-name name)
  (let* ((path (cond ((eqv? (string-search "/" name) 0) name)
                     ((eqv? (string-search "~/" (string-append name "/")) 0)
                      (string-append (or (environment-variable "HOME") "")
                                     (substring name 1 (string-length name))))
                     (else (string-append (working-directory) "/" name))))
         (parts (fold-left (lambda (parts part)
                             (cond ((string=? part ".") parts)
                                   ((string=? part "..") (if (pair? parts) (cdr parts) '()))
                                   (else (cons part parts))))
                           '()
                           (split-at '(#\/) path))))
    (if (null? parts)
        "/"
        (fold-left (lambda (rest part) (string-append "/" part rest)) "" parts))))
