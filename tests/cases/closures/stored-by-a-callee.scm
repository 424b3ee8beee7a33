; error 5: limit
(define table (make-vector 1 abs))

(define (remember! f)
  (vector-set! table 0 f))

(define (main limit argv)
  (remember! (lambda (x) (min x limit)))
  ((vector-ref table 0) 3))
