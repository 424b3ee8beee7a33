;; Each arm gets its own copy of the step and of the fetch. Any other code goes to the `else`.
(define (f code)
  (let loop ((pc 0) (a 0))
    (define (next a) (loop (+ pc 1) a))
    (case (vector-ref code pc)
      ((0) (next 0)) ((1) (next (+ a 1))) ((2) (next (+ a 2))) ((3) (next (+ a 3)))
      ((4) (next (* a 4))) ((5) (next (* a 5))) ((6) (next 6)) ((8) (loop a pc))
      (else a))))
