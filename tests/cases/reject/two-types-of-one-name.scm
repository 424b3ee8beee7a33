; error 4: two different types
(define-data-type (option a) (none) (some (value a)))
(define (main)
  (match (string->number "12") ((some n) n) ((none) 0)))
