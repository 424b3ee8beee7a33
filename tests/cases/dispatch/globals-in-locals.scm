; A loop's globals are up to date for each call that reads them, and after each that writes them.
(define (show n) (display n) (newline) (unspecific))

(define *total* 0)
(define *steps* 0)

;; These recur, so that they stay calls.
(define (read-total depth)
  (if (= depth 0) *total* (+ 0 (read-total (- depth 1)))))

(define (maybe-halve! depth)
  (cond ((> depth 0) (maybe-halve! (- depth 1)) (maybe-halve! 0))
        ((> *total* 1000) (set! *total* (quotient *total* 2)))))

(define (bump-steps!) (set! *steps* (+ *steps* 100)))
(define *hook* (lambda () (unspecific)))

(define (run rounds depth)
  (do ((i 0 (+ i 1))) ((= i rounds) *total*)
    (set! *total* (+ *total* i))
    (set! *steps* (+ *steps* 1))
    (set! *total* (+ *total* (bitwise-and *steps* 3)))
    (case (remainder i 20)
      ((3) (show (read-total 2)))
      ((7) (maybe-halve! 1))
      ((11) (*hook*) (maybe-halve! 1) (*hook*))
      ((19) (if (> depth 0) (show (run 3 (- depth 1))))))))

(define (main)
  (show (run 45 1))
  (set! *hook* bump-steps!)
  (show (run 45 1))
  (show *steps*)
  (show *total*)
  0)
