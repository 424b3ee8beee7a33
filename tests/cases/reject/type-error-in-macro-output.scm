; error 6: boolean
(define-syntax increment!
  (syntax-rules ()
    ((_ place) (set! place (+ place 1)))))
(define (main)
  (let ((done #f)) (increment! done) 0))
