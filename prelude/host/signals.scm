; Ways for a transformer to complain. `error` is native.

(define (report kind message irritants)
  (let ((port (current-error-port)))
    (display kind port)
    (display message port)
    (for-each (lambda (irritant) (write-char #\space port) (write irritant port))
              irritants)
    (newline port)))

(define (warn message . irritants)
  (report "warning: " message irritants))

(define (note message . irritants)
  (report "note: " message irritants))

(define syntax-error error)

(define (call-error message procedure . operands)
  (error message (cons procedure operands)))
