; Nobody uses the value of the if, so its arms need not agree.
(define-record-type tally :tally (make-tally n) (n integer tally-n set-tally-n!))
(define (main)
  (let ((t (make-tally 0)))
    (string-for-each
      (lambda (c) (if (char=? c #\a) (set-tally-n! t (+ (tally-n t) 1)) (display c)))
      "banana")
    (display (tally-n t)) (newline) 0))
