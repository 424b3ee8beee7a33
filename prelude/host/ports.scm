; Scheme 48's ports on strings. Every output port knows its row and column.

(define (call-with-string-output-port procedure)
  (let ((port (make-string-output-port)))
    (procedure port)
    (let ((text (string-output-port-output port)))
      (close-output-port port)
      text)))

(define (make-tracking-output-port port) port)

(define (fresh-line port)
  (unless (eqv? (current-column port) 0)
    (newline port)))

(define (limit-output port count procedure)
  (let ((text (call-with-string-output-port procedure)))
    (%display (substring text 0 (min count (string-length text))) port)))
