; compiled only: it takes ten million steps
; One cycle goes through two tables of different types, one of which changes, and returns two values.
(define (show n) (display n) (newline) (unspecific))

(define by-parity (make-vector 2 0))
(define by-phase (make-vector 2 0))

(define (step n x)
  (if (= n 0)
      (values (exact x) n)
      ((vector-ref by-parity (bitwise-and n 1)) n x)))

(vector-set! by-parity 0 (lambda (n x) ((vector-ref by-phase 0) (+ x 1.0) (- n 1) #t)))
(vector-set! by-parity 1 (lambda (n x) ((vector-ref by-phase 1) x (- n 1) #f)))
(vector-set! by-phase 0 (lambda (x n even?) (step n x)))
(vector-set! by-phase 1 (lambda (x n even?) (step n x)))

(define (main)
  (receive (total left) (step 4000000 0.0)
    (show total))
  (vector-set! by-phase 1 (lambda (x n even?) (step n (if even? x (+ x 2.0)))))
  (receive (total left) (step 4000000 0.0)
    (show total)
    left))
