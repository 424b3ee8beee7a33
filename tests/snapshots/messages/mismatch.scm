(define (greet name)
  (write-string name (current-output-port)))

(define (main)
  (greet 42))
