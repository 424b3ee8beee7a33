; warning 3: fills with zeros
(define (main)
  (display (vector-ref (make-vector 4 -1) 2))
  0)
