; Writes a form on one line if it fits, and otherwise with an operand on each.

(define line-width 80)

(define (p value . port)
  (let ((port (if (null? port) (current-output-port) (car port))))
    (pretty-print value port 0)
    (newline port)))

(define (written value)
  (call-with-string-output-port (lambda (port) (write value port))))

(define (pretty-print value port column)
  (let ((flat (written value)))
    (cond ((or (<= (+ column (string-length flat)) line-width)
               (not (list? value))
               (< (length value) 2))
           (display flat port))
          ((symbol? (car value))
           (print-form value port column))
          (else
           (display "(" port)
           (pretty-print (car value) port (+ column 1))
           (print-rest (cdr value) port (+ column 1))))))

(define (print-form form port column)
  (let* ((opening (string-append "(" (written (car form)) " "))
         (operand-column (+ column (string-length opening)))
         (has-body? (memq (car form) '(define define-syntax lambda let let* letrec do case))))
    (display opening port)
    (pretty-print (cadr form) port operand-column)
    (print-rest (cddr form) port (if has-body? (+ column 2) operand-column))))

(define (print-rest items port column)
  (for-each (lambda (item)
              (newline port)
              (display (make-string column #\space) port)
              (pretty-print item port column))
            items)
  (display ")" port))
