; Procedures that make closures are fine at top level, where the captured values are constants.
(define (compose f g) (lambda (x) (f (g x))))
(define (adder n) (lambda (x) (+ x n)))
(define (make-account balance)
  (values (lambda (amount) (set! balance (+ balance amount)) balance)
          (lambda () balance)))

(define add-then-square (compose (lambda (x) (* x x)) (adder 3)))
(define-values (deposit! balance) (make-account 10))
(define-values (other-deposit! other-balance) (make-account 500))
(deposit! 5)

(define adders (make-vector 3 abs))
(do ((i 1 (+ i 1))) ((= i 3)) (vector-set! adders i (adder (* i 10))))

(define (main argc argv)
  (define (show x) (display x) (newline))
  (show (add-then-square argc))
  (deposit! argc)
  (other-deposit! 2)
  (show (balance))
  (show (other-balance))
  (do ((i 0 (+ i 1))) ((= i 3)) (show ((vector-ref adders i) -1)))
  0)
