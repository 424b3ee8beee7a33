; error 2: getpid
(define process ((external "getpid" (=> () integer))))
(define (main) process)
