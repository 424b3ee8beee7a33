;;; STk's ports, and its notations for shared structure.

(define (try-to-open name mode)
  (if (eqv? (string-search "| " name) 0)
      (open-pipe-port (substring name 2 (string-length name)) mode)
      (open-file-port name mode)))

(define-public (open-file name mode)
  (let ((port (try-to-open name (cond ((equal? mode "r") 'read)
                                      ((equal? mode "w") 'write)
                                      ((equal? mode "a") 'append)
                                      (else (complain 'open-file "unknown mode" mode))))))
    (and (port? port) port)))

(export close-port read-line)
(export! 'flush-output-port 'flush)

;;; String ports

(define-public (input-string-port? value) (and (input-port? value) (not (port-file-name value))))
(define-public (output-string-port? value) (and (output-port? value) (not (port-file-name value))))

(define-public (call-with-input-string string receiver)
  (receiver (open-input-string string)))

(define-public (with-input-from-string string thunk)
  ((reading-during thunk) (open-input-string string)))

(define-public (read-from-string string) (read-form (open-input-string string)))

(define-public (with-output-to-string thunk)
  (call-with-output-string (writing-during thunk)))

;;; Whole ports

(define (port->list reader port)
  (do ((item (reader port) (reader port))
       (items '() (cons item items)))
      ((eof-object? item) (reverse items))))

(export port->list)

(define-public (port->string port) (read-until (lambda (port count) #f) port))
(define-public (port->string-list port) (port->list read-line port))
(define-public (port->sexp-list port) (port->list read-form port))

;;; Reading.  The reader leaves a record where it met #., #n= or #n#.

(define (read-form port)
  (let ((labels '()))
    (define (label-entry directive)
      (or (assv (record-ref directive 1) labels)
          (complain 'read "undefined label" (record-ref directive 1))))
    ;; Compound data are changed in place, so a label can name one that is still
    ;; being worked on.
    (define (resolve datum)
      (cond ((pair? datum)
             (do ((rest datum (cdr rest)))
                 ((begin (set-car! rest (resolve (car rest)))
                         (not (pair? (cdr rest))))
                  (set-cdr! rest (resolve (cdr rest)))
                  datum)))
            ((vector? datum)
             (do ((i 0 (+ i 1)))
                 ((= i (vector-length datum)) datum)
               (vector-set! datum i (resolve (vector-ref datum i)))))
            (else
             (case (record-type datum)
               ((read-evaluation) (eval (resolve (record-ref datum 1))))
               ((read-reference) (cdr (label-entry datum)))
               ((read-label)
                (let ((entry (cons (record-ref datum 1) (record-ref datum 2))))
                  (set! labels (cons entry labels))
                  (set-cdr! entry (resolve (cdr entry)))
                  (when (has-type? (cdr entry) 'read-reference)
                    (complain 'read "a label stands only for itself" (car entry)))
                  (cdr entry)))
               (else datum)))))
    (resolve (read port))))

(define-public (read #!optional port) (read-form port))

;;; Writing

(define (shared-parts root)
  (let ((seen '())
        (shared '()))
    (let visit ((part root))
      (cond ((not (or (pair? part) (vector? part))))
            ((memq part seen) (unless (memq part shared)
                                (set! shared (cons part shared))))
            (else
             (set! seen (cons part seen))
             (cond ((vector? part) (for-each visit (vector->list part)))
                   (else
                    (visit (car part))
                    (visit (cdr part)))))))
    shared))

(define (write* root #!optional port)
  (let ((shared (shared-parts root))
        (labels '()))
    (define (write-label number suffix)
      (display (string-append "#" (number->string number) suffix) port))
    (define (write-part part)
      (cond ((assq part labels) => (lambda (entry) (write-label (cdr entry) "#")))
            (else
             (when (memq part shared)
               (write-label (length labels) "=")
               (set! labels (cons (cons part (length labels)) labels)))
             (cond ((pair? part) (write-items "(" part))
                   ((and (vector? part) (> (vector-length part) 0))
                    (write-items "#(" (vector->list part)))
                   (else (write part port))))))
    (define (write-items prefix items)
      (display prefix port)
      (write-part (car items))
      (let ((rest (cdr items)))
        (cond ((and (pair? rest) (not (memq rest shared))) (write-items " " rest))
              (else
               (unless (null? rest)
                 (display " . " port)
                 (write-part rest))
               (display ")" port)))))
    (write-part root)))

(export write*)

(define printers (list (cons #\a display) (cons #\s write) (cons #\w write*)))

(define-public (format destination template . items)
  (format-with printers destination template items))

;;; Handlers for ports that become ready.  While there are any, a timer interrupts
;;; the program to look.  A watch is a list of a port, a test and a thunk.

(define watches '())
(define watching? #f)

(define (watcher who kind? complaint ready?)
  (lambda (port #!optional handler)
    (define (this-one? watch)
      (and (eq? (car watch) port) (eq? (cadr watch) ready?)))
    (check who kind? complaint port)
    (cond ((default-object? handler)
           (let ((found (filter this-one? watches)))
             (and (pair? found) (caddar found))))
          (else
           (when handler
             (check who procedure? "not a procedure" handler))
           (set! watches (append (filter (lambda (watch) (not (this-one? watch))) watches)
                                 (if handler (list (list port ready? handler)) '())))
           (set-timer! (if (null? watches) 0 2000))))))

(define-public when-port-readable
  (watcher 'when-port-readable input-port? "not an input port" char-ready?))

(define-public when-port-writable
  (watcher 'when-port-writable output-port? "not an output port" output-ready?))

(on-event! 'timer
  (lambda ()
    (unless watching?
      (fluid-let ((watching? #t))
        (for-each (lambda (watch)
                    (when (and (memq watch watches)
                               (port-open? (car watch))
                               ((cadr watch) (car watch)))
                      ((caddr watch))))
                  watches)))))

(set! keywords? #t)
(set! read-directives? #t)
(set! write-bars? #t)
