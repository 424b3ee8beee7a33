;;; prescheme run examples/hello.scm

(define (main)
  (display "Hello, world!")
  (newline)
  0)
