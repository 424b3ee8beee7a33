; warning 3: store a number differently
; A value may still pass between the two types, and then neither narrows.
(define-record-type small :small (make-small all) (all (flexvector u8) small-all))
(define-record-type large :large (make-large all) (all (flexvector integer) large-all))
(define (main)
  (let ((small (make-small (make-flexvector))))
    (flexvector-add-back! (small-all small) 300)
    (display (flexvector-ref (large-all (make-large (small-all small))) 0))
    (newline)
    0))
