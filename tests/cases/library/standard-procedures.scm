; Under (scheme base), the output port may be left out, and new vectors and strings are filled.
(import (scheme base) (scheme write))

(define (main)
  (let ((numbers (make-vector 3 7)))
    (display (vector-ref numbers 2))
    (string-for-each (lambda (char) (write-char char)) (make-string 2 #\x))
    (write-string (make-string 1 #\space))
    (write-string "end" (current-output-port))
    (newline)
    (flush-output-port)))
