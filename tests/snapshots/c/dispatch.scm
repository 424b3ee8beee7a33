(define code '#(0 0 1 0 2))
(define *pc* 0)
(define *value* 0)

(define (next)
  (set! *pc* (+ *pc* 1))
  ((vector-ref handlers (vector-ref code (- *pc* 1)))))

(define (increment) (set! *value* (+ *value* 1)) (next))
(define (double) (set! *value* (* *value* 2)) (next))
(define (halt) *value*)

(define handlers (make-vector 3 halt))
(vector-set! handlers 0 increment)
(vector-set! handlers 1 double)

(define (main) (next))
