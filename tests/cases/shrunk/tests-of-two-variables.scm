; A chain of tests is not a switch unless they are all of one value.
(define (choose a b)
  (cond ((= a 0) #\w) ((= b 1) #\x) ((= b 2) #\y) (else #\z)))

(define (main)
  (do ((i 0 (+ i 1))) ((= i 4))
    (display (choose i (- 3 i))))
  (newline)
  0)
