; error 2: main
(define (main argc) argc)
