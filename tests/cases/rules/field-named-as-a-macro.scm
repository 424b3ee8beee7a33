; The standalone runtime includes <signal.h>, which defines si_value.
(define-record-type stack-item :stack-item (make-item si-value) (si-value integer item-value))
(define (main) (display (item-value (make-item 4))) (newline) 0)
