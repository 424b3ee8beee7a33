; glibc's <stdio.h>, <stdlib.h> and <string.h> have none of these names, but those of others do.
(define-record-type place :place (make-place environ) (environ integer place-environ))
(define-enumeration page (size))

(define (itoa n) (if (= n 0) 1 (+ 1 (itoa (- n 1)))))
(define (strlcpy n) (if (= n 0) 2 (+ 1 (strlcpy (- n 1)))))
(define strrev (make-vector 1 3))

(define (main argc argv)
  (let ((environ (make-place (itoa argc))))
    (display (+ (place-environ environ) (strlcpy argc) (vector-ref strrev (- argc 1))
                (case argc ((1) 2) (else (enum page size)))))
    (newline)
    0))
