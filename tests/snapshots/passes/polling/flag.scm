(define *stop?* #f)

(define (stop! signal) (set! *stop?* #t))

(define (f)
  ((external "on_signal" (=> ((=> (integer) unit)) unit)) stop!)
  (do ((i 0 (+ i 1))) (*stop?* i)))
