; error 3: u16
(define (main)
  (u8vector-ref (make-u16vector 1 0) 0))
