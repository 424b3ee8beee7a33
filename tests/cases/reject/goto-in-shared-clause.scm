; error 4: tail position
(define (k) 5) ; Two branches reach the last clause, and the `+` waits for both.
(define (main)
  (display (+ 1 (match (some 2) ((some 1) 2) (_ (goto k)))))
  0)
