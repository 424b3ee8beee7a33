; compiled only: it calls C
; An external that is not a procedure is evaluated at each use, in order.
(define next (external "getchar()" int))
(define (main)
  (let* ((a next) (b next))
    (display (- b a)))
  next
  (display " ") (display (ascii->char next)) (newline) 0)
