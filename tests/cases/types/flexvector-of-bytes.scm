; A storage type means the same as a type's argument as it does in a field.
(define-record-type chunk :chunk (make-chunk code) (code (flexvector u8) chunk-code))
(define (main)
  (let ((c (make-chunk (make-flexvector))))
    (flexvector-add-back! (chunk-code c) 300)
    (display (flexvector-ref (chunk-code c) 0)) (newline) 0))
