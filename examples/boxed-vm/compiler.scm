;;; One pass from tokens to code, by recursive descent.

;;; Variables.  A local is a slot of its frame, and any other name is a global.

(define locals (make-flexvector))
(define *depth* 0)                      ; of blocks
(define *in-function?* #f)

(define (last-index-of name names)
  (let/ec return
    (do ((i (- (flexvector-length names) 1) (- i 1)))
        ((< i 0) (none))
      (when (slice=? name (flexvector-ref names i))
        (return (some i))))))

(define (global-index! name)
  (match (last-index-of name global-names)
    ((some index) index)
    ((none)
     (flexvector-add-back! global-names name)
     (- (flexvector-length global-names) 1))))

(define (emit-variable! name for-local for-global)
  (match (last-index-of name locals)
    ((some slot) (emit-with! for-local slot))
    ((none) (emit-with! for-global (global-index! name)))))

;;; Names the value on top of the stack.
(define (declare! name)
  (if (> *depth* 0)
      (flexvector-add-back! locals name)
      (emit-with! (enum op set-global) (global-index! name))))

;;; Expressions

(define (token->number text)
  (let* ((digits (slice->string text))
         (number (option-value-or (string->flonum digits) 0.0)))
    (deallocate digits)
    number))

;;; Parses items up to a closing parenthesis, and counts them.
(define (comma-separated item!)
  (let loop ((count 0))
    (cond ((accept! ")") count)
          (else (when (> count 0) (expect! ","))
                (item!)
                (loop (+ count 1))))))

(define (primary)
  (cond ((accept! "nil") (emit-constant! nil))
        ((accept! "true") (emit-constant! true))
        ((accept! "false") (emit-constant! false))
        ((accept! "(") (expression) (expect! ")"))
        ((accept! "[") (expression) (expect! ",") (expression) (expect! "]") (emit! (enum op pair)))
        (else
         (let ((text (token-text *token*)))
           (match (token-kind *token*)
             ((enum kind number) (emit-constant! (flonum->bits (token->number text))))
             ((enum kind string)
              (emit-constant! (text->value (subslice text 1 (- (slice-length text) 1)))))
             ((enum kind word) (emit-variable! text (enum op local) (enum op global)))
             ((or (enum kind symbol) (enum kind end)) (complain "expected an expression")))
           (advance!)))))

(define (suffixes)
  (cond ((accept! "(") (emit-with! (enum op call) (comma-separated expression)) (suffixes))
        ((accept! ".")
         (emit! (cond ((accept! "head") (enum op head))
                      ((accept! "tail") (enum op tail))
                      (else (complain "expected head or tail"))))
         (suffixes))))

(define (unary)
  (cond ((accept! "!") (unary) (emit! (enum op not)))
        ((accept! "-") (emit-constant! (flonum->bits 0.0)) (unary) (emit! (enum op subtract)))
        (else (primary) (suffixes))))

;;; A level of operators that group to the left, each with the code that it makes.
(define-syntax define-operators
  (syntax-rules ()
    ((_ level operand (spelling opcode ...) ...)
     (define (level)
       (operand)
       (let loop ()
         (cond ((accept! spelling) (operand) (emit! (enum op opcode)) ... (loop))
               ...))))))

(define-operators product unary ("*" multiply) ("/" divide))
(define-operators sum product ("+" add) ("-" subtract))
(define-operators expression sum ("<" less) (">=" less not) ("==" equal) ("!=" equal not))

;;; Statements

(define (block)
  (let ((outer (flexvector-length locals)))
    (set! *depth* (+ *depth* 1))
    (expect! "{")
    (while (not (accept! "}"))
      (statement))
    (while (> (flexvector-length locals) outer)
      (flexvector-remove-back! locals)
      (emit! (enum op drop)))
    (set! *depth* (- *depth* 1))))

(define (conditional)
  (expression)
  (let ((else-start 0))
    (skip-with! (enum op jump-unless)
                (lambda ()
                  (block)
                  (when (accept! "else")
                    (emit-with! (enum op jump) 0)
                    (set! else-start (here)))))
    (when (> else-start 0)
      (if (accept! "if") (conditional) (block))
      (flexvector-set! code (- else-start 1) (here)))))

(define (repetition)
  (let ((start (here)))
    (expression)
    (skip-with! (enum op jump-unless)
                (lambda () (block) (emit-with! (enum op jump) start)))))

(define (function-body! function)
  (set! *in-function?* #t)
  (expect! "(")
  (comma-separated (lambda () (flexvector-add-back! locals (expect-name!))))
  (set-function-arity! function (in-a-word (flexvector-length locals)))
  (set-function-start! function (here))
  (block)
  (emit-constant! nil)
  (emit! (enum op return))
  (set-function-end! function (here))
  (flexvector-clear! locals)
  (set! *in-function?* #f))

(define (definition)
  (when (> *depth* 0)
    (complain "a function cannot be defined in a block"))
  (let ((function (new function)))
    (set-function-name! function (expect-name!))
    (skip-with! (enum op jump) (lambda () (function-body! function)))
    (emit-constant! (box function function))
    (declare! (function-name function))))

(define (assignment)
  (let ((name (expect-name!)))
    (expect! "=")
    (expression)
    (expect! ";")
    name))

(define (expression-then opcode)
  (expression)
  (expect! ";")
  (emit! opcode))

(define (statement)
  (cond ((accept! "fn") (definition))
        ((accept! "if") (conditional))
        ((accept! "while") (repetition))
        ((accept! "let") (declare! (assignment)))
        ((accept! "set") (emit-variable! (assignment) (enum op set-local) (enum op set-global)))
        ((accept! "print") (expression-then (enum op print)))
        ((accept! "show") (expression-then (enum op show)))
        ((and *in-function?* (accept! "return")) (expression-then (enum op return)))
        (else (expression-then (enum op drop)))))

(define (compile! source)
  (start-scanning! source)
  (while (not (at-end?))
    (statement))
  (emit! (enum op halt)))
