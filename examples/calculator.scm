;;; Evaluates each argument as an arithmetic expression.
;;;
;;;   prescheme run examples/calculator.scm -- '2*(3+4)' '1/0'
;;;
;;; Tokens and results are data types.  They are passed by value, so this
;;; program allocates nothing.

(define-data-type token
  (number (value integer))
  (operator (char char))
  (end))

;;; The scanner

(define *text* "")
(define *position* 0)
(define *token* (end))

(define (current-char)
  (string-ref *text* *position*))

(define (at-end?)
  (= *position* (string-length *text*)))

(define (skip-char!)
  (set! *position* (+ *position* 1)))

(define (scan-number value)
  (match (if (at-end?) (none) (digit-value (current-char)))
    ((some digit)
     (skip-char!)
     (scan-number (+ (* value 10) digit)))
    ((none) (number value))))

(define (scan)
  (cond ((at-end?) (end))
        ((char-numeric? (current-char)) (scan-number 0))
        (else
         (let ((char (current-char)))
           (skip-char!)
           (if (char-whitespace? char) (scan) (operator char))))))

(define (advance!)
  (set! *token* (scan)))

;;; The parser.  Each rule gives (ok integer) or (err string).

(define-syntax let-ok
  (syntax-rules ()
    ((_ (name expression) body ...)
     (match expression
       ((ok name) body ...)
       ((err message) (err message))))))

(define (factor)
  (let ((token *token*))
    (advance!)
    (match token
      ((number value) (ok value))
      ((operator #\-) (let-ok (value (factor)) (ok (- value))))
      ((operator #\()
       (let-ok (value (sum))
         (match *token*
           ((operator #\)) (advance!) (ok value))
           (_ (err "a parenthesis is not closed")))))
      (_ (err "a number is missing")))))

(define (product)
  (let loop ((so-far (factor)))
    (let-ok (left so-far)
      (match *token*
        ((operator #\*)
         (advance!)
         (loop (let-ok (right (factor)) (ok (* left right)))))
        ((operator #\/)
         (advance!)
         (loop (match (factor)
                 ((ok 0) (err "division by zero"))
                 ((ok right) (ok (quotient left right)))
                 (failure failure))))
        (_ so-far)))))

(define (sum)
  (let loop ((so-far (product)))
    (let-ok (left so-far)
      (define (combine operation)
        (advance!)
        (loop (let-ok (right (product)) (ok (operation left right)))))
      (match *token*
        ((operator #\+) (combine +))
        ((operator #\-) (combine -))
        (_ so-far)))))

(define (evaluate text)
  (set! *text* text)
  (set! *position* 0)
  (advance!)
  (let-ok (value (sum))
    (match *token*
      ((end) (ok value))
      (_ (err "there is more after the expression")))))

(define (main argc argv)
  (do ((i 1 (+ i 1)))
      ((= i argc) 0)
    (display (vector-ref argv i))
    (match (evaluate (vector-ref argv i))
      ((ok value) (display " = ") (display value))
      ((err message) (display ": ") (display message)))
    (newline)))
