(define *total* 0)

(define (f) 100)

(define (main)
  (do ((i 0 (+ i 1))) ((= i (f)) *total*)
    (set! *total* (+ *total* i))))
