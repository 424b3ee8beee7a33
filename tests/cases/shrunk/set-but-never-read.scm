;; What only an unused vector, or an assignment to itself, needs must draw no warning in C.
(define-record-type box :box (make-box item) (item integer unbox set-box!))
(define idle 0)

(define (main argc argv)
  (let ((box (if (= argc 1) (make-box 1) (make-box 2)))
        (length (* argc 3)))
    (set! idle idle)
    (display "done\n")
    (make-vector length 0)
    (set-box! box (unbox box))
    0))
