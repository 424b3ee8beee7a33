;; A procedure that has a result but never gives it must draw no warning in C.
(define latest 0)

(define (serve n)
  (the integer (let loop ((n n)) (display n) (loop (+ n 1)))))

(define (record n)
  (the integer (let loop ((n n)) (set! latest n) (display n) (loop (+ n 1)))))

(define (main argc argv)
  (display (if (> argc 1) (serve (if (= argc 2) (serve 0) 4)) 0))
  (newline)
  (if (= argc 9) (record argc) 0))
