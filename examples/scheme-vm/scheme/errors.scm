;;; Errors and interrupts.  The machine calls SIGNAL-ERROR, HANDLE-EVENT and
;;; HANDLE-UNBOUND-VARIABLE, and a dialect may replace what they do.

;;; WHO is a symbol or false, MESSAGE a string, IRRITANTS a list.

(define (signal-error who message irritants)
  (error-hook who message irritants))

(define (error-hook who message irritants)
  (report-error who (error-text message irritants))
  (restart))

(define (complain who message . irritants)
  (signal-error who message irritants))

(define (check who good? complaint value)
  (if (good? value) value (complain who complaint value)))

(define (error first . rest)
  (cond ((string? first) (signal-error #f first rest))
        ((and (symbol? first) (pair? rest) (string? (car rest)))
         (signal-error first (car rest) (cdr rest)))
        (else (signal-error #f (call-with-output-string (lambda (port) (write-briefly first port)))
                            rest))))

(define (write-briefly value port)
  (write-limited value 20 6 port))

(define (error-text message irritants)
  (call-with-output-string
   (lambda (port)
     (display message port)
     (unless (or (null? irritants) (ends-in-colon? message))
       (write-char #\: port))
     (for-each (lambda (irritant)
                 (write-char #\space port)
                 (write-briefly irritant port))
               irritants))))

(define (ends-in-colon? string)
  (let ((size (string-length string)))
    (and (> size 0) (char=? (string-ref string (- size 1)) #\:))))

(define error-reported? #f)

(define (report-error who text)
  (set! error-reported? #t)
  (let ((port (current-error-port)))
    (when (port-open? port)
      (display "Error: " port)
      (when who
        (display-limited who 20 6 port)
        (display ": " port))
      (display text port)
      (newline port))))

(define (handle-unbound-variable name)
  (complain #f "unbound variable" name))

;;; Maps each kind of event that matters to a thunk.

(define event-handlers
  (list (cons 'break (lambda () (report-error #f "interrupted") (restart)))))

(define (on-event! kind thunk)
  (set! event-handlers (cons (cons kind thunk) event-handlers)))

(define (handle-event kind)
  (let ((entry (assq kind event-handlers)))
    (when entry
      ((cdr entry)))))
