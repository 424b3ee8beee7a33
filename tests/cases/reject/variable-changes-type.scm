; error 2|4: integer
(define *count* 0)
(define (main)
  (set! *count* "many")
  *count*)
