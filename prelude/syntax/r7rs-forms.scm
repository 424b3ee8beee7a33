;;; Where R7RS allows more than Pre-Scheme's procedure of the same name does.
;;; A procedure has one arity, so those with optional operands are macros.

(define-syntax define-with-default-port
  (syntax-rules ()
    ((_ name procedure (operand ...) current-port)
     (define-syntax name
       (syntax-rules ()
         ((_ operand ...) (procedure operand ... (current-port)))
         ((_ operand ... port) (procedure operand ... port)))))))

(define-with-default-port read-char ps:read-char () current-input-port)
(define-with-default-port peek-char ps:peek-char () current-input-port)
(define-with-default-port write-char ps:write-char (char) current-output-port)
(define-with-default-port write-string ps:write-string (string) current-output-port)
(define-with-default-port write-u8 write-byte (byte) current-output-port)
(define-with-default-port write write-to (value) current-output-port)
(define-with-default-port flush-output-port force-output () current-output-port)

;;; These fill at run time too.

(define-syntax make-vector
  (syntax-rules ()
    ((_ length) (ps:make-vector length (begin)))
    ((_ length fill)
     (let ((count length) (value fill))
       (filled (ps:make-vector count value) count value)))))

(define-syntax make-string
  (syntax-rules ()
    ((_ length) (ps:make-string length))
    ((_ length fill)
     (let ((count length) (value fill))
       (filled (ps:make-string count) count value)))))

(define (filled vector count value)
  (do ((i 0 (+ i 1)))
      ((or (>= i count) (null-pointer? vector)) vector)
    (vector-set! vector i value)))

(define (write-byte byte port)
  (ps:write-char (ascii->char byte) port))

;;; Characters and strings are written as a program would spell them.  This is a macro, so that
;;; a value which cannot be written is reported at the call.

(define-syntax write-to
  (syntax-rules ()
    ((_ expression port-expression)
     (let ((value expression) (port port-expression))
       (cond ((%same-type? #\a value)
              (write-each for-each-spelt-char (%as-type-of #\a value) port))
             ((%same-type? "" value)
              (write-each for-each-written-char (%as-type-of "" value) port))
             (else (display value port)))))))

(define (for-each-written-char visit string)
  (for-each-quoted-char visit string (string-length string)))

;;; Gives the status of the first write that fails.

(define (write-each for-each-char value port)
  (let ((status 0))
    (for-each-char (lambda (char)
                     (if (= status 0) (set! status (ps:write-char char port)))
                     (unspecific))
                   value)
    status))
