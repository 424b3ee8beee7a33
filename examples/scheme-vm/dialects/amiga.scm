;;; Scheme 1.2 for the Amiga, apart from its low-level accessors.

(set! unspecified-syntax "#u")
(set! operator-first? #t)
(set! unspecified-text "#u")
(set! opaque-brackets "[]")
(set! prompt ":=> ")

(define (write-result value)
  (write value console-output)
  (newline console-output))

;;; Special forms

(define-public (add-syntax! name handler)
  (set-global-syntax! name (check 'add-syntax! procedure? "not a procedure" handler)))

(define-public (delete-syntax! name)
  (set-global-syntax! name #f))

(define-public (get-syntax-definitions)
  (map (lambda (name)
         (let ((transformer (global-syntax name)))
           (cons name (if (procedure? transformer) transformer (record 'enigma!)))))
       (filter global-syntax (interned-symbols))))

;;; Starting

(define-public command-name (car invocation))

(define-public command-line
  (let ((words (if (null? operands) '() (cdr operands))))
    (string-append (if (null? words)
                       ""
                       (fold-left (lambda (line word) (string-append line " " word))
                                  (car words)
                                  (cdr words)))
                   "\n")))

(define startup-name "S:Scheme-init.scm")

(define-public startup-file (if (file-exists? startup-name) startup-name ""))

(define (before-running)
  (when (file-exists? startup-name)
    (load startup-name)))

;;; The size of the heap

;;; What the VM allocates between measuring the heap and resizing it fits in this.
(define working-room 16384)

(define (least-size)
  (collect)
  (+ (heap-in-use) working-room))

(define (change-size size)
  (cond ((< (check 'change-size exact-integer? "not an exact integer" size) (least-size)) '())
        ((> size (heap-limit)) #f)
        (else
         (resize-heap! size)
         #t)))

(export change-size)

(define-public (current-size) (heap-size))
(define-public (extend-size amount) (change-size (+ (heap-size) amount)))
(define-public (shrink-size amount) (change-size (- (heap-size) amount)))
(define-public (minimize-size) (resize-heap! (least-size)) #t)
(define-public (collect-garbage) (collect))

;;; Errors.  The error continuation gets a list of the reason, the cause and a
;;; continuation that resumes the program.  It does not get its own errors.

(define error-continuation #f)

(define (error reason cause)
  (call/cc (lambda (resume)
             (let ((handler (current-error-continuation)))
               (fluid-let ((error-continuation #f))
                 (handler (list reason cause resume)))))))

(define (current-error-continuation)
  (or error-continuation default-error-continuation))

(define default-error-continuation
  (applicable-record 'continuation
                     (lambda (self packet)
                       (report-error #f (error-text (call-with-output-string
                                                     (lambda (port) (display (car packet) port)))
                                                    (list (cadr packet))))
                       (restart))
                     #f '() #f))

(define-public (error-context continuation thunk)
  (check 'error-context procedure? "not a continuation" continuation)
  (fluid-let ((error-continuation continuation))
    (thunk)))

(export error current-error-continuation)

;;; The VM's own errors take their reason from their message.

(define (error-hook who message irritants)
  (error (string->symbol
          (string-map (lambda (char) (if (char=? char #\space) #\- (char-downcase char))) message))
         (cond ((null? irritants) (or who unspecified))
               ((null? (cdr irritants)) (car irritants))
               (else irritants))))

;;; Interrupts.  One that is pending and not masked is an error, and is then cleared.

(define all-interrupts #xffff)
(define break-flag 1)
(define hard-break-flag 2)

(define interrupt-flags 0)
(define interrupt-mask all-interrupts)

(define (merge-bits old new affected)
  (let ((affected (and-of-two affected all-interrupts)))
    (+ (- old (and-of-two old affected)) (and-of-two new affected))))

(define (deliver-interrupts)
  (let ((due (and-of-two interrupt-flags interrupt-mask))
        (flags interrupt-flags))
    (unless (= due 0)
      (set! interrupt-flags (- flags due))
      (error 'interrupt flags))))

(define (set-interrupt-flags! flags affected)
  (set! interrupt-flags (merge-bits interrupt-flags flags affected))
  (deliver-interrupts)
  unspecified)

(define (with-interrupt-mask mask affected thunk)
  (let ((result (fluid-let ((interrupt-mask (merge-bits interrupt-mask mask affected)))
                  (deliver-interrupts)
                  (thunk))))
    (deliver-interrupts)
    result))

(export set-interrupt-flags! with-interrupt-mask)

(define-public (current-interrupt-flags) interrupt-flags)
(define-public (current-interrupt-mask) interrupt-mask)

(on-event! 'break (lambda () (set-interrupt-flags! break-flag break-flag)))

(define-public (dynamic-wind before during after)
  (define (shielded thunk)
    (lambda () (with-interrupt-mask hard-break-flag all-interrupts thunk)))
  (dynamic-wind (shielded before) during (shielded after)))

;;; The system

(define-public (abort-system #!optional status) (exit status))
(define-public (sleep ticks) (pause (* ticks 20)))
(define-public (call-system command) (= (run-command command) 0))

(export file-exists?)

(define-public (read-raw-bytes size #!optional port)
  (check 'read-raw-bytes fixnum? "not an exact integer" size)
  (read-until (lambda (port count) (>= count size)) port))

(define-public (write-raw-bytes string #!optional port)
  (display (check 'write-raw-bytes string? "not a string" string) port))

;;; Kinds of procedure.  Nothing makes compiled procedures or internal thunks.

(export primitive? promise? continuation?)
(export! 'compound? 'compound-procedure?)

(define-public (compiled? value) #f)
(define-public (thunk? value) #f)

(define (make-promise thunk) (applicable-record 'promise force thunk #f))

;;; Characters

(define control-names
  '#("nul" "soh" "stx" "etx" "eot" "enq" "ack" "bel" "bs" "ht" "lf" "vt" "ff" "cr" "so" "si" "dle"
     "dc1" "dc2" "dc3" "dc4" "nak" "syn" "etb" "can" "em" "sub" "esc" "fs" "gs" "rs" "us" "space"))

(define-public (char->string char)
  (let ((code (char->integer char)))
    (string-append "#\\"
                   (cond ((< code (vector-length control-names)) (vector-ref control-names code))
                         ((= code 127) "rub")
                         (else (string char))))))

(define-public (string->char text)
  (let ((size (string-length text)))
    (cond ((not (eqv? (string-search "#\\" text) 0)) unspecified)
          ((= size 3) (string-ref text 2))
          (else (or (name->char (substring text 2 size)) unspecified)))))

(define-public (call-with-quotient&remainder a b receiver)
  (receiver (quotient a b) (remainder a b)))

;;; Fluid variables have an environment of their own.

(define fluids '())

(define (fluid-value name)
  (let ((binding (assq name fluids)))
    (if binding (cdr binding) (error 'unbound-fluid-variable name))))

(define-public-syntax fluid
  (syntax-rules ()
    ((_ name) (fluid-value 'name))))

(define-public-syntax fluid-let
  (syntax-rules ()
    ((_ ((name value) ...) . body)
     (fluid-let ((fluids (list* (cons 'name value) ... fluids))) . body))))

;;; Streams

(define the-empty-stream (record 'empty-stream))

(define (empty-stream? value) (eq? value the-empty-stream))
(define (stream-pair? value) (has-type? value 'stream))

(export the-empty-stream empty-stream?)

(define-public (stream? value) (or (stream-pair? value) (empty-stream? value)))

(define-public-syntax cons-stream
  (syntax-rules ()
    ((_ first rest) (record 'stream first (delay rest)))))

(define-public (head stream)
  (record-ref (check 'head stream-pair? "not a stream with a head" stream) 1))

(define-public (tail stream)
  (force (record-ref (check 'tail stream-pair? "not a stream with a tail" stream) 2)))

;;; Environments

(define-public-syntax make-environment
  (syntax-rules ()
    ((_ form ...) (let () form ... (the-environment)))))

(define-syntax access
  (syntax-rules (quote)
    ((_ (quote name) . rest) (access name . rest))
    ((_ name environment) (environment-ref environment 'name))
    ((_ name . rest) (environment-ref (access . rest) 'name))))

(export access)
