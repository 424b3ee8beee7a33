; warning 6: takes stack
(define (count-down n earlier)
  (let ((total (earlier)))
    (if (= n 0)
        total
        (goto count-down (- n 1) (lambda () (set! total (+ total n)) total)))))

(define (main)
  (display (count-down 4 (lambda () 0)))
  (newline)
  0)
