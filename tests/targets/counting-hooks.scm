; The loop would keep both variables in registers, were it not for the hooks.
(define *bytes* 0)
(define *used* 0)
(define heap (make-vector 64 0))

(define (prescheme-write-byte byte port)
  (the char byte)
  (set! *bytes* (+ *bytes* port)))

(define (prescheme-allocate size)
  (set! *used* (+ *used* 1))
  (address+ (cast address heap) (* size *used*)))

(define (main)
  (do ((i 0 (+ i 1))) ((= i 6))
    (set! *bytes* (+ *bytes* 1))
    (set! *used* (+ *used* 1))
    (let ((before *bytes*))
      (display "ab")
      (set! *bytes* (+ *bytes* (- *bytes* before))))
    (vector-set! (make-vector 1 0) 0 i))
  (+ *bytes* *used*))
