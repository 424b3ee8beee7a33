;;; What more than one dialect needs.  Loading this file makes nothing public.

(define (compound? value)
  (and (procedure-source value) #t))

(define (primitive? value)
  (and (procedure? value) (not (compound? value)) (not (record-type value))))

(define (lambda-expression keyword procedure)
  (cons keyword (strip-aliases (procedure-source procedure))))

(define (procedure-environment procedure)
  (closure-environment
   (check 'procedure-environment compound? "not a compound procedure" procedure)))

;;; Environments

(define (global? environment)
  (not (environment-parent environment)))

(define (environment-bindings environment)
  (if (global? environment)
      (map (lambda (name) (cons name (global-value name)))
           (filter global-bound? (interned-symbols)))
      (frame-bindings environment)))

(define (bound-in? name environment)
  (if (global? environment)
      (or (global-bound? name) (and (global-syntax name) #t))
      (or (and (assq name (frame-bindings environment)) #t)
          (bound-in? name (environment-parent environment)))))

;;; Builds a form whose keyword has its system meaning, whatever the program has
;;; redefined.

(define (system-form keyword . operands)
  (cons (system-identifier keyword) operands))

(define (quoted value)
  (system-form 'quote value))

(define (environment-ref environment name)
  ((compile (check 'access symbol? "not a symbol" name) environment)))

;;; Returns the previous value.

(define (environment-set! environment name value)
  (let ((old (environment-ref environment name)))
    ((compile (system-form 'set! name (quoted value)) environment))
    old))

;;; Where the empty list is false, AND gives whichever false value stopped it.

(define-syntax and-with-value
  (syntax-rules ()
    ((_) #t)
    ((_ test) test)
    ((_ test . tests) (let ((value test)) (if value (and-with-value . tests) value)))))

(define (false-or-empty? value)
  (or (not value) (null? value)))

(define (choose-empty-list-is-false! false?)
  (set! empty-list-is-false? false?)
  (cond (false? (define-public (not value) (false-or-empty? value))
                (export! 'and-with-value 'and))
        (else (export not and))))

;;; Data

(define (append! . lists)
  (let join ((lists lists))
    (cond ((null? lists) '())
          ((null? (cdr lists)) (car lists))
          ((null? (car lists)) (join (cdr lists)))
          (else
           (let ((rest (join (cdr lists))))
             (set-cdr! (last-pair (car lists)) rest)
             (car lists))))))

(define (copy-tree tree)
  (if (pair? tree)
      (cons (copy-tree (car tree)) (copy-tree (cdr tree)))
      tree))

(define (vector-copy vector)
  (list->vector (vector->list vector)))

(define (string-map change string)
  (list->string (map change (string->list string))))

(define (1+ n) (+ n 1))
(define (1- n) (- n 1))

;;; Bits, in two's complement of any width

(define chunk (expt 2 48))

(define (and-of-two a b)
  (if (and (fixnum? a) (fixnum? b))
      (fixnum-and a b)
      (let ((low-a (modulo (check 'logand exact-integer? "not an exact integer" a) chunk))
            (low-b (modulo (check 'logand exact-integer? "not an exact integer" b) chunk)))
        (+ (fixnum-and low-a low-b)
           (* chunk (and-of-two (quotient (- a low-a) chunk) (quotient (- b low-b) chunk)))))))

(define (or-of-two a b) (- (+ a b) (and-of-two a b)))
(define (xor-of-two a b) (- (+ a b) (* 2 (and-of-two a b))))

;;; Pseudo-random numbers below 2^31: the high bits of a 48-bit linear congruence.

(define random-state 1)

(define (next-random)
  (set! random-state (modulo (+ (* random-state 25214903917) 11) chunk))
  (quotient random-state 131072))

(define (random-below limit)
  (check 'random (lambda (n) (and (exact-integer? n) (> n 0))) "not a positive integer" limit)
  (do ((range 1 (* range 2147483648))
       (n 0 (+ (* n 2147483648) (next-random))))
      ((> range (* limit 1024)) (modulo n limit))))

;;; Text

;;; The pieces of TEXT between DELIMITERS, without the empty ones.

(define (split-at delimiters text)
  (let loop ((end (string-length text)) (i (string-length text)) (tokens '()))
    (if (and (> i 0) (not (memv (string-ref text (- i 1)) delimiters)))
        (loop end (- i 1) tokens)
        (let ((tokens (if (< i end) (cons (substring text i end) tokens) tokens)))
          (if (= i 0) tokens (loop (- i 1) (- i 1) tokens))))))

(define (find-file paths)
  (and (pair? paths)
       (if (file-exists? (car paths)) (car paths) (find-file (cdr paths)))))

;;; Stops at the end of the file, or when (ENOUGH? port count).

(define (read-until enough? port)
  (call-with-output-string
   (lambda (text)
     (do ((count 0 (+ count 1)))
         ((or (enough? port count) (eof-object? (peek-char port))))
       (write-char (read-char port) text)))))

(define (read-line #!optional port)
  (if (eof-object? (peek-char port))
      (read-char port)
      (let ((line (read-until (lambda (port count) (eqv? (peek-char port) #\newline)) port)))
        (read-char port)
        line)))

;;; PRINTERS maps the letters that may follow a tilde to procedures like WRITE.

(define (format-with printers destination template items)
  (define (emit port)
    (let loop ((chars (string->list template)) (items items))
      (cond ((null? chars))
            ((not (char=? (car chars) #\~))
             (write-char (car chars) port)
             (loop (cdr chars) items))
            ((null? (cdr chars)))
            ((assv (char-downcase (cadr chars)) printers)
             => (lambda (printer)
                  (when (null? items)
                    (complain 'format "too few arguments for" template))
                  ((cdr printer) (car items) port)
                  (loop (cddr chars) (cdr items))))
            (else
             (write-char (if (char=? (cadr chars) #\%) #\newline (cadr chars)) port)
             (loop (cddr chars) items)))))
  (cond ((not destination) (call-with-output-string emit))
        (else
         (emit (if (eq? destination #t) (current-output-port) destination))
         unspecified)))

;;; Autoloading.  The name stays unbound, and the first use of it calls a loader.

(define autoloads '())

(define (add-autoload! name loader)
  (unbind-global! name)
  (set! autoloads (cons (cons name loader) autoloads)))

(define (autoload-pending? name)
  (and (assq name autoloads) (not (global-bound? name))))

(define (autoload-or-complain name)
  (let ((entry (assq name autoloads)))
    (cond ((not entry) (complain #f "unbound variable" name))
          (else
           (set! autoloads (filter (lambda (other) (not (eq? (car other) name))) autoloads))
           ((cdr entry))
           (if (global-bound? name)
               (global-value name)
               (complain 'autoload "the file did not define" name))))))

(define handle-unbound-variable autoload-or-complain)

(define-syntax while
  (syntax-rules ()
    ((_ test command ...)
     (let repeat ()
       (let ((value test))
         (if value (begin command ... (repeat)) value))))))
