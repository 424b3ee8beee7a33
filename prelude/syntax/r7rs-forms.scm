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

;;; Characters and strings are written as a program would spell them.

(define-syntax until-failure
  (syntax-rules ()
    ((_ last) last)
    ((_ first more ...)
     (let ((status first))
       (if (= status 0) (until-failure more ...) status)))))

;;; A macro, so that a value which cannot be written is reported at the call.

(define-syntax write-to
  (syntax-rules ()
    ((_ expression port-expression)
     (let ((value expression) (port port-expression))
       (cond ((>= (%char-code value) 0)
              (until-failure (display "#\\" port) (write-char-name (%char-code value) port)))
             ((null-pointer? (%as-string value))
              (display value port))
             (else
              (until-failure (display #\" port) (write-escaped (%as-string value) 0 port))))))))

(define (write-char-name code port)
  (case code
    ((0) (display "null" port))
    ((9) (display "tab" port))
    ((10) (display "newline" port))
    ((13) (display "return" port))
    ((32) (display "space" port))
    (else (if (< 32 code 127) (write-byte code port) (write-hex code port)))))

(define (write-hex code port)
  (define (digit n) (display (string-ref "0123456789abcdef" n) port))
  (until-failure (display #\x port) (digit (quotient code 16)) (digit (remainder code 16))))

(define (write-escaped text start port)
  (let ((char (string-ref text start)))
    (if (char=? char #\null)
        (display #\" port)
        (until-failure (case char
                         ((#\") (display "\\\"" port))
                         ((#\\) (display "\\\\" port))
                         ((#\newline) (display "\\n" port))
                         ((#\tab) (display "\\t" port))
                         ((#\return) (display "\\r" port))
                         (else (display char port)))
                       (write-escaped text (+ start 1) port)))))
