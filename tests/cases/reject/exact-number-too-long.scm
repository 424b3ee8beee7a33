; error 2: not a number
(define limit #e9e27470)
