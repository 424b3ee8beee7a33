;; What the closure would have captured must draw no warning in C.
(define (main argc argv)
  (let ((unused (if (= argc 2) abs (lambda (n) (+ n argc)))))
    (display "done\n")
    0))
