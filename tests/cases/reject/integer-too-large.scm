; error 2: large
(define (main) (remainder 18446744073709551616 10))
