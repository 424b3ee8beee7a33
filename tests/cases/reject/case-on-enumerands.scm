; error 5: is quoted
(define-enumeration op (add sub))
(define (main argc argv)
  (case argc
    (((enum op add)) 1)
    (else 0)))
