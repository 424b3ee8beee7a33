; not on wasi windows: it needs a megabyte of stack
;;; A recursion that passes large results must not take much more stack in a
;;; build that does not optimise, where each inlined copy would have its own.

(define-data-type value (int (n integer)) (text (start (^ char)) (length integer)))
(define-data-type failure (wrong-type) (too-large (n integer) (limit integer)))

(define (add a b)
  (match a
    ((int m) (match b
               ((int n) (if (> n 1000000) (err (too-large n 1000000)) (ok (int (+ m n)))))
               (else (err (wrong-type)))))
    (else (err (wrong-type)))))

(define (walk depth)
  (cond ((= depth 0) (ok (int 1)))
        ((< depth 0) (ok (text "none" 4)))
        ((even? depth) (result-let* ((a (walk (- depth 1))) (b (walk 0))) (add a b)))
        (else (result-let* ((a (walk 0)) (b (walk (- depth 1))) (c (add a b))) (add c a)))))

(define (main)
  (match (walk 1500)
    ((ok (int n)) (display n))
    (else (display "failed")))
  (newline)
  0)
