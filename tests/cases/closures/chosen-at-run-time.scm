; A conditional may choose between closures, as long as the choice is only called or passed down.
(define (show n) (display n) (newline) (unspecific))

(define (twice f x) (f (f x)))
(define (negate x) (- x))
(define *plain* negate)

(define (try mode amount)
  (let ((step (cond ((= mode 0) (lambda (x) (+ x amount)))
                    ((= mode 1) (lambda (x) (* x amount)))
                    ((= mode 2) *plain*)
                    (else abs))))
    (show (twice step -5))))

(define (main)
  (set! *plain* (lambda (x) (- x 1)))
  (do ((mode 0 (+ mode 1))) ((= mode 4))
    (try mode 3))
  (let ((constant 7))
    (set! *plain* (lambda (x) (* x constant))))
  (try 2 0)
  0)
