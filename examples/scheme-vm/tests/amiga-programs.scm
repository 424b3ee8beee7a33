;;; The Amiga evaluates an operator before its operands, and once.

(delete-syntax! 'do)                                        ;=> #u
(do nothing 1)                         ;=> Error: unbound-variable: do
(let* ((asked 0)
       (result (error-context (lambda (packet) (set! asked (+ asked 1)) ((caddr packet) list))
                              (lambda () (cons 0 (missing asked 2))))))
  (list result asked))                                      ;=> ((0 1 2) 1)
