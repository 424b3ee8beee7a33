; Needs more stack than the linkers for WebAssembly and Windows give unasked.
(define word-bytes (cond-expand (word-size-64 8) (else 4)))

(define (depth n)
  (let-storage ((frame (array (volatile u8) 256)))
    (vector-set! frame 0 1)
    (if (= n 0) 0 (let ((below (depth (- n 1)))) (+ below (vector-ref frame 0))))))

(define (main)
  (display word-bytes)
  (display " ")
  (display (depth 12000))
  (newline)
  0)
