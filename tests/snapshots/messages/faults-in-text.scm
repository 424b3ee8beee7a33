(define (stray n)
  (+ n 1)))

(define (unclosed x)
  (let ((y 1)
    (+ x y)))

(define (early x)
  (let ((y 1)))
    (+ x y)))

(define (quoted)
  (display "oops)
  (display "fine"))

(define (odd)
  (list 1 . 2 3 #\bogus [x) '))

(define (main)
  (+ (stray 1) (unclosed 2) (early 3) (quoted) "four"))
