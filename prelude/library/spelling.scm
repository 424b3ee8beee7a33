;;; Characters and strings as a program would spell them, one character at a time.

(define (for-each-spelt-char visit char)
  (define (visit-digit n) (visit (string-ref "0123456789abcdef" n)))
  (visit #\#)
  (visit #\\)
  (let ((code (char->ascii char)))
    (case code
      ((0) (string-for-each visit "null"))
      ((9) (string-for-each visit "tab"))
      ((10) (string-for-each visit "newline"))
      ((13) (string-for-each visit "return"))
      ((32) (string-for-each visit "space"))
      (else (cond ((< 32 code 127) (visit char))
                  (else (visit #\x)
                        (visit-digit (quotient code 16))
                        (visit-digit (remainder code 16))))))
    (unspecific)))

(define (for-each-quoted-char visit string)
  (visit #\")
  (string-for-each (lambda (char) (for-each-escaped-char visit char)) string)
  (visit #\")
  (unspecific))

(define (for-each-escaped-char visit char)
  (define (visit-escape letter) (visit #\\) (visit letter))
  (case char
    ((#\" #\\) (visit-escape char))
    ((#\newline) (visit-escape #\n))
    ((#\tab) (visit-escape #\t))
    ((#\return) (visit-escape #\r))
    (else (visit char))))
