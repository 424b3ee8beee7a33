;;; A loop around a `match`, and a tree walk whose leaves act before they return.

(define-data-type instruction
  (push (n integer)) (add) (double) (halve) (negate) (walk) (clear) (count-down) (again) (halt))

(define *leaves* 0)

(define (walk-tree depth)
  (cond ((< depth 0) (error "below the leaves" depth))
        ((= depth 0) (set! *leaves* (+ *leaves* 1)) 1)
        (else (+ (walk-tree (- depth 1)) (walk-tree (- depth 1))))))

;;; Here every path acts first, so that none may start afresh.

(define *visits* 0)

(define (visit-tree depth)
  (set! *visits* (+ *visits* 1))
  (if (= depth 0) 1 (+ (visit-tree (- depth 1)) (visit-tree (- depth 1)))))

(define code (vector (count-down) (push 3) (double) (add) (halve) (walk) (again) (halt)))

(define (run rounds)
  (let loop ((pc 0) (top 0) (total 0) (left rounds))
    (match (vector-ref code pc)
      ((push n) (loop (+ pc 1) n total left))
      ((add) (loop (+ pc 1) top (+ total top) left))
      ((double) (loop (+ pc 1) (* top 2) total left))
      ((halve) (loop (+ pc 1) (quotient top 2) total left))
      ((negate) (loop (+ pc 1) (- top) total left))
      ((walk) (loop (+ pc 1) top (+ total (walk-tree top) (visit-tree top)) left))
      ((clear) (loop (+ pc 1) 0 total left))
      ;; It runs once, but for long.
      ((count-down)
       (do ((i 5000 (- i 1)) (sum 0 (+ sum i))) ((= i 0) (loop (+ pc 1) top (+ total sum) left))))
      ((again) (loop (if (> left 1) 1 (+ pc 1)) top total (- left 1)))
      ((halt) total))))

(define (main)
  (display (- (+ (run 5000) *leaves* *visits*) 12477500))
  (newline)
  0)
