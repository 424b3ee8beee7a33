;; A missing value is the zero of its type, wherever it is shown.
(define weight)
(define letter)
(define-record-type (cell a) :cell (make-cell) (item a item set-item!))

(define (show x) (display x) (newline))

(define (main argc argv)
  (show (if (= argc 9) 1.5))
  (show (if (= argc 9) #t))
  (show (+ weight weight))
  (show (char->ascii letter))
  (let ((cell (make-cell)))
    (display (item cell))
    (newline)
    (set-item! cell #t))
  (set! weight 1.5)
  (set! letter #\a)
  0)
