; A stable merge sort of lists.

(define (sort-list items less?)
  (let sort ((items items) (size (length items)))
    (case size
      ((0) '())
      ((1) (list (car items)))
      (else
       (let ((half (quotient size 2)))
         (merge (sort items half) (sort (list-tail items half) (- size half)) less?))))))

(define sort-list! sort-list)

(define (merge left right less?)
  (let next ((left left) (right right) (merged '()))
    (cond ((or (null? left) (null? right)) (append (reverse merged) left right))
          ((less? (car right) (car left)) (next left (cdr right) (cons (car right) merged)))
          (else (next (cdr left) right (cons (car left) merged))))))
