;;; STk, as part 1 of its reference manual describes it, apart from its ports.

(export when unless fluid-let define-macro)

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

(export keyword?)

(define-public (keyword->string keyword)
  (string-append ":" (symbol->string (keyword->symbol keyword))))

(define-public (make-keyword name)
  (symbol->keyword (if (string? name) (string->symbol name) name)))

(define gensym-number 99)

(define-public (gensym #!optional prefix)
  (set! gensym-number (+ gensym-number 1))
  (string->uninterned-symbol (string-append (given-or prefix "G") (number->string gensym-number))))

;;; Lists, numbers, strings and vectors

(export append! list* copy-tree vector-copy vector-resize)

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
  (let ((delimiters (string->list (given-or delimiters " \t\n"))))
    (let loop ((end (string-length text)) (i (string-length text)) (tokens '()))
      (if (and (> i 0) (not (memv (string-ref text (- i 1)) delimiters)))
          (loop end (- i 1) tokens)
          (let ((tokens (if (< i end) (cons (substring text i end) tokens) tokens)))
            (if (= i 0) tokens (loop (- i 1) (- i 1) tokens)))))))

;;; Procedures

(export promise? continuation?)
(export! 'compound? 'closure?)

(define-public (primitive? value) (and (procedure? value) (not (compound? value))))

(define-public (procedure-body procedure)
  (and (compound? procedure) (lambda-expression 'lambda procedure)))

;;; Loading.  Any environment serves as a module.

(define-public (current-module) (global-environment))

(define-public (try-load name #!optional module)
  (let ((port (try-to-open name 'read)))
    (and (port? port)
         (begin (load-port port (given-or module (global-environment)) ignore)
                #t))))

(define (autoload-from file names)
  (for-each (lambda (name) (add-autoload! name (lambda () (load (with-suffix file)))))
            names))

(define-public-syntax autoload
  (syntax-rules ()
    ((_ file name ...) (autoload-from file '(name ...)))))

(define-public (autoload? name #!optional module) (autoload-pending? name))

(define (with-suffix name)
  (let ((found (filter file-exists? (map (lambda (suffix) (string-append name suffix))
                                         '("" ".stk" ".scm")))))
    (if (null? found) name (car found))))

(define features '())

(define (provided? name)
  (and (member (check 'provided? string? "not a string" name) features) #t))

(define (provide name)
  (unless (provided? name)
    (set! features (cons (string-copy name) features))))

(define (require name)
  (unless (provided? name)
    (load (with-suffix name))))

(export provided? provide require)
