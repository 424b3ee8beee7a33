; The C of a script stands alone, and `main` sees what another package's top level computed.
(define-structure m (export main)
  (open prescheme squares)
  (begin
    (define (main)
      (write-integer (vector-ref squares 3) (current-output-port))
      (newline (current-output-port))
      0)))

(define-structure squares (export squares)
  (open prescheme)
  (begin
    (define squares (make-vector 4 0))
    (do ((i 0 (+ i 1))) ((= i 4))
      (vector-set! squares i (* i i)))))
