; error 4: no clause for `(enum op sub)`
(define-enumeration op (add sub neg))
(define (main argc argv)
  (match argc ((enum op add) 1) ((enum op sub) (guard (> argc 0)) 2) ((enum op neg) 3)))
