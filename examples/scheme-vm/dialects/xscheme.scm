;;; XScheme 0.28, apart from its objects.

;;; The empty list counts as false, and is what a failed search returns.

(choose-empty-list-is-false! #t)

(define-public t #t)
(define-public nil '())

(define-public (memq key items) (or (memq key items) '()))
(define-public (memv key items) (or (memv key items) '()))
(define-public (member key items) (or (member key items) '()))
(define-public (assq key items) (or (assq key items) '()))
(define-public (assv key items) (or (assv key items) '()))
(define-public (assoc key items) (or (assoc key items) '()))

;;; Syntax

(export while)
(export! 'begin 'sequence)

(define-syntax access
  (syntax-rules ()
    ((_ name environment) (environment-ref environment 'name))))

(export access)

(define-public-syntax set!
  (syntax-rules (access)
    ((_ (access name environment) value) (begin (environment-set! environment 'name value) (begin)))
    ((_ variable value) (set! variable value))))

(define-public-syntax cons-stream
  (syntax-rules ()
    ((_ first rest) (cons first (delay rest)))))

(define-public (head stream) (car stream))
(define-public (tail stream) (force (cdr stream)))

;;; Predicates

(define-public (atom? value) (not (pair? value)))
(define-public (list? value) (or (pair? value) (null? value)))
(define-public (string-null? string) (= (string-length string) 0))
(define-public (default-object? value) (or (default-object? value) (eof-object? value)))

(export list*)

;;; Symbols

(define-public (bound? name) (global-bound? name))
(define-public (symbol-value name) (global-value name))
(define-public (set-symbol-value! name value) (set-global-value! name value))

(export symbol-plist set-symbol-plist!)

;;; A property list alternates names and values.

(define (property-tail name property)
  (do ((tail (symbol-plist name) (cddr tail)))
      ((or (null? tail) (eq? (car tail) property)) tail)))

(define-public (get name property)
  (let ((tail (property-tail name property)))
    (if (null? tail) '() (cadr tail))))

(define-public (put name property value)
  (let ((tail (property-tail name property)))
    (if (null? tail)
        (set-symbol-plist! name (list* property value (symbol-plist name)))
        (set-car! (cdr tail) value))
    value))

(define gensym-prefix "G")
(define gensym-number 1)

(define-public (gensym #!optional choice)
  (cond ((symbol? choice) (set! gensym-prefix (symbol->string choice)))
        ((string? choice) (set! gensym-prefix (string-copy choice)))
        ((exact-integer? choice) (set! gensym-number choice))
        ((not (default-object? choice))
         (complain 'gensym "not a symbol, string or integer" choice)))
  (set! gensym-number (+ gensym-number 1))
  (string->uninterned-symbol (string-append gensym-prefix (number->string (- gensym-number 1)))))

;;; Arrays are vectors of vectors.

(define (make-array size . sizes)
  (let ((array (make-vector size '())))
    (unless (null? sizes)
      (do ((i 0 (+ i 1)))
          ((= i size))
        (vector-set! array i (apply make-array sizes))))
    array))

(define (array-ref array index . indices)
  (fold-left vector-ref array (cons index indices)))

(define (array-set! array index next . rest)
  (if (null? rest)
      (vector-set! array index next)
      (apply array-set! (vector-ref array index) next rest)))

(export make-array array-ref array-set!)

;;; Numbers.  None counts as exact, and rounding gives an integer.

(define-public (exact? n) (begin (exact? n) #f))
(define-public (inexact? n) (begin (exact? n) #t))

(define-public (truncate n) (inexact->exact (truncate n)))
(define-public (floor n) (inexact->exact (floor n)))
(define-public (ceiling n) (inexact->exact (ceiling n)))
(define-public (round n) (inexact->exact (round n)))

(export 1+)
(define-public (-1+ n) (- n 1))

(define-public (quotient n . divisors) (fold-left quotient n divisors))

(export! 'random-below 'random)

(define-public (logand . integers) (fold-left and-of-two -1 integers))
(define-public (logior . integers) (fold-left or-of-two 0 integers))
(define-public (logxor . integers) (fold-left xor-of-two 0 integers))
(define-public (lognot n) (xor-of-two n -1))

;;; Printing.  A limit is a count, or false for none.

(define breadth-limit #f)
(define depth-limit #f)

(define (new-limit who choice current)
  (cond ((default-object? choice) current)
        ((false-or-empty? choice) #f)
        (else (check who (lambda (n) (and (fixnum? n) (>= n 0))) "not a limit" choice))))

(define-public (print-breadth #!optional limit)
  (set! breadth-limit (new-limit 'print-breadth limit breadth-limit))
  breadth-limit)

(define-public (print-depth #!optional limit)
  (set! depth-limit (new-limit 'print-depth limit depth-limit))
  depth-limit)

(define no-limit (expt 2 59))

(define (prin1 value #!optional port)
  (write-limited value (or breadth-limit no-limit) (or depth-limit no-limit) port))

(define (princ value #!optional port)
  (display-limited value (or breadth-limit no-limit) (or depth-limit no-limit) port))

(export prin1 princ)
(export! 'prin1 'write)
(export! 'princ 'display)

(define (print-line value #!optional port)
  (prin1 value port)
  (newline port))

(export! 'print-line 'print)

(define (write-result value)
  (unless (eq? value unspecified)
    (print-line value console-output)))

;;; Files.  Text and binary files are the same thing here.

(define (file-opener who mode)
  (lambda (name #!optional kind)
    (check who (lambda (kind) (memq kind '(text binary))) "not text or binary"
           (given-or kind 'text))
    (open-or-complain who name mode)))

(define-public open-input-file (file-opener 'open-input-file 'read))
(define-public open-output-file (file-opener 'open-output-file 'write))
(define-public open-append-file (file-opener 'open-append-file 'append))
(define-public open-update-file (file-opener 'open-update-file 'update))

(define-public (get-file-position port) (set-file-position! port 0 1))

(export set-file-position! close-port)

(define-public (read-byte #!optional port)
  (let ((char (read-char port)))
    (if (char? char) (char->integer char) char)))

(define-public (write-byte byte #!optional port)
  (write-char (if (char? byte) byte (integer->char byte)) port))

;;; Shorts and longs are signed, of two and four bytes, lowest first.

(define (integer-reader size)
  (lambda (#!optional port)
    (let loop ((i 0) (weight 1) (total 0))
      (if (= i size)
          (if (< (* 2 total) weight) total (- total weight))
          (let ((char (read-char port)))
            (if (char? char)
                (loop (+ i 1) (* weight 256) (+ total (* weight (char->integer char))))
                char))))))

(define (integer-writer size)
  (lambda (n #!optional port)
    (do ((i 0 (+ i 1))
         (n n (quotient (- n (modulo n 256)) 256)))
        ((= i size))
      (write-char (integer->char (modulo n 256)) port))))

(define-public read-short (integer-reader 2))
(define-public read-long (integer-reader 4))
(define-public write-short (integer-writer 2))
(define-public write-long (integer-writer 4))

;;; Evaluation.  LOAD and the loop call the program's EVAL, which calls the program's
;;; COMPILE.  XScheme's start-up files add macros by redefining those.

(define-public (compile form #!optional environment)
  (compile form (if (or (default-object? environment) (null? environment))
                    (global-environment)
                    environment)))

(define-public (eval form #!optional environment)
  ((if (default-object? environment)
       ((global-value 'compile) form)
       ((global-value 'compile) form environment))))

(define (evaluate form environment)
  (if (global? environment)
      ((global-value 'eval) form)
      ((global-value 'eval) form environment)))

(define-public (*toplevel*) (interact))

;;; The file being run is argument zero.

(define-public (getarg index)
  (if (< -1 index (length operands)) (string-copy (list-ref operands index)) '()))

;;; Handlers.  The continuation that one for an unbound variable gets looks again.

(define-public *unbound-handler* '())
(define-public *error-handler* '())

(define (handle-unbound-variable name)
  (let ((handler (global-value '*unbound-handler*)))
    (when (false-or-empty? handler)
      (complain #f "unbound variable" name))
    (call/cc (lambda (look-again)
               (handler name look-again)))
    (if (global-bound? name) (global-value name) (complain #f "unbound variable" name))))

(define (error-hook who message irritants)
  (let ((handler (global-value '*error-handler*)))
    (report-error who (error-text message irritants))
    (unless (or (false-or-empty? handler) handling-error?)
      (fluid-let ((handling-error? #t))
        (handler (or who '()) (global-environment))))
    (restart)))

(define handling-error? #f)

;;; Environments and the system

(export procedure-environment environment-bindings)

(define-public (environment-parent environment) (or (environment-parent environment) '()))

(define-public (load-noisily name)
  (load-port (open-or-complain 'load-noisily name 'read) (global-environment) print-line))

(define-public (reset) (restart))

;;; The heap is one segment, counted here in nodes the size of a pair.

(define node-size 16)

(define-public (gc #!optional nodes vector-words)
  (if (default-object? nodes)
      (collect)
      (resize-heap! (min (heap-limit)
                         (+ (heap-size)
                            (* node-size (check 'gc fixnum? "not an integer" nodes))
                            (* 8 (check 'gc fixnum? "not an integer" vector-words))))))
  (vector (collection-count)
          (quotient (heap-size) node-size)
          (quotient (- (heap-size) (heap-in-use)) node-size)
          1
          1
          (heap-size)))
