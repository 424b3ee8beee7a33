;;; Forms that Emacs's scheme-mode knows, as it indents them.

(define (calls a
               b)
  (list a
        b)
  (list
   a b
   b)
  ( list a
    b)
  ((select a) b
   a)
  (list "漢字" (list a
                     b))
  (list (list a
              b) a
              b)
  (if a
      b
      ;; A comment is indented as code.
      (cond (a b)
            (else
             b))))

(define data
  '((1 2
       3)
    ("a" b
     c)
    #(a b
        c)
    (#\( b
     c)
    (a . b)
    (
     a
     )))

(define (bodies)
  (let ((a 1)
        (b 2))
    a
    b)
  (let loop ((i 0))
    (loop i))
  (let loop
      ((i 0))
    (loop i))
  (let*
      ((a 1))
    a)
  (do ((i 0 (+ i 1)))
      ((= i 3))
    (display "a string
   stays as it is")
    (newline))
  (begin
    1
    2)
  (begin 1
         2)
  (when a b
        c)
  (receive (a b)
      (values 1 2)
    a)
  (dynamic-wind
      a
      b
      c)
  (case a
    ((1) 2)
    (else 3))
  (call-with-values
      (lambda () 1)
    (lambda (a)
      a)))

(define-syntax twice
  (syntax-rules ()
    ((_ form)
     `(begin ,form
             ,@form))))

(define-library (shapes)
  (export area
          side)
  (begin
    (define-values (a b)
      (values 1 2))))

(define-structure shapes (export area)
  (open prescheme)
  (files shapes))
