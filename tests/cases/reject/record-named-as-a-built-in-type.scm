; error 3: expected ps:address, found address
(define-record-type address :address (make-address zip) (zip integer address-zip))
(define (main) (address-zip null-address))
