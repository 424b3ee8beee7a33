; error 2: later
(define early (+ later 1))
(define later 1)
(define (main) early)
