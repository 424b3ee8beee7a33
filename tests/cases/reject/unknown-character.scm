; error 2: spaec
(define (main) (char->ascii #\spaec))
