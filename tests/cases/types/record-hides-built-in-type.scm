; A program's own definitions shadow built-in ones.
(define-record-type address :address (make-address zip) (zip integer address-zip))
(define-record-type person :person (make-person home) (home address person-home))
(define (main) (display (address-zip (person-home (make-person (make-address 7))))) (newline) 0)
