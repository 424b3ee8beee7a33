;;; Adds up the numbers up to 1000, in a machine with one handler that never runs.

(define *pc* 0)
(define *last* 0)
(define *total* 0)
(define code (u8vector 0 1 2 4))
(define handlers (make-vector 5 (lambda () 0)))

(define (next)
  (let ((operation (vector-ref code *pc*)))
    (set! *pc* (+ *pc* 1))
    (goto (vector-ref handlers operation))))

(define (op-step)
  (set! *last* (+ *last* 1))
  (goto next))

(define (op-add)
  (set! *total* (+ *total* *last*))
  (goto next))

(define (op-again)
  (when (< *last* 1000)
    (set! *pc* 0))
  (goto next))

(define (op-trace)
  (show-stars *last*)
  (goto next))

(define (op-halt) (- *total* 250500))

(define (show-stars count)
  (do ((i 0 (+ i 1))) ((= i count) (newline))
    (display "*")))

(vector-set! handlers 0 op-step)
(vector-set! handlers 1 op-add)
(vector-set! handlers 2 op-again)
(vector-set! handlers 3 op-trace)
(vector-set! handlers 4 op-halt)

(define (main)
  (display (next))
  (newline)
  0)
