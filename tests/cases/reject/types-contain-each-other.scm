; error 2|3: itself
(define-data-type even (zero) (after-odd (n (option odd))))
(define-data-type odd (after-even (n even)))
(define (main) (match (zero) ((zero) 0) (_ 1)))
