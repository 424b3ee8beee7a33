;;; Opening ports, and calling procedures with them.

;;; Returns a port, or a string that says why not.  A dialect may replace it, to
;;; accept more kinds of name.

(define (try-to-open name mode)
  (open-file-port name mode))

(define (open-or-complain who name mode)
  (let ((port (try-to-open name mode)))
    (if (port? port) port (complain who port name))))

(define (open-input-file name) (open-or-complain 'open-input-file name 'read))
(define (open-output-file name) (open-or-complain 'open-output-file name 'write))

(define (close-input-port port)
  (close-port (check 'close-input-port input-port? "not an input port" port)))

(define (close-output-port port)
  (close-port (check 'close-output-port output-port? "not an output port" port)))

(define (call-with-port port receiver)
  (let ((result (receiver port)))
    (close-port port)
    result))

(define (call-with-input-file name receiver) (call-with-port (open-input-file name) receiver))
(define (call-with-output-file name receiver) (call-with-port (open-output-file name) receiver))

(define (call-with-output-string receiver)
  (let ((port (open-output-string)))
    (receiver port)
    (get-output-string port)))

(define (redirector current set-current! thunk)
  (lambda (port)
    (define (swap!)
      (let ((other (current)))
        (set-current! port)
        (set! port other)))
    (dynamic-wind swap! thunk swap!)))

(define (reading-during thunk) (redirector current-input-port set-current-input-port! thunk))
(define (writing-during thunk) (redirector current-output-port set-current-output-port! thunk))

(define (with-input-from-file name thunk) (call-with-input-file name (reading-during thunk)))
(define (with-output-to-file name thunk) (call-with-output-file name (writing-during thunk)))

;;; The transcript gets a copy of all that passes through the console.

(define console-input (current-input-port))
(define console-output (current-output-port))

(define transcript #f)

(define (transcribe-to! port)
  (let ((previous transcript))
    (set! transcript port)
    (for-each (lambda (console) (set-port-echo! console port))
              (list console-input console-output (current-error-port)))
    (when previous
      (close-port previous))))

(define (transcript-on name) (transcribe-to! (open-or-complain 'transcript-on name 'write)))
(define (transcript-off) (transcribe-to! #f))
