;;; List-heavy: merge sort, symbolic differentiation and the queens problem.

(define (random-list length seed)
  (if (= length 0)
      '()
      (cons seed (random-list (- length 1) (remainder (+ (* seed 1103) 12347) 65521)))))

(define (merge a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((< (car b) (car a)) (cons (car b) (merge a (cdr b))))
        (else (cons (car a) (merge (cdr a) b)))))

(define (merge-sort items)
  (if (or (null? items) (null? (cdr items)))
      items
      (let deal ((items items) (a '()) (b '()))
        (if (null? items)
            (merge (merge-sort a) (merge-sort b))
            (deal (cdr items) (cons (car items) b) a)))))

(define (derive form)
  (cond ((not (pair? form)) (if (eq? form 'x) 1 0))
        ((eq? (car form) '+) (cons '+ (map derive (cdr form))))
        (else (list '* form (cons '+ (map (lambda (part) (list '/ (derive part) part)) (cdr form)))))))

(define (safe? row distance placed)
  (or (null? placed)
      (and (not (= (car placed) (+ row distance)))
           (not (= (car placed) (- row distance)))
           (safe? row (+ distance 1) (cdr placed)))))

(define (queens untried skipped placed)
  (cond ((pair? untried)
         (+ (if (safe? (car untried) 1 placed)
                (queens (append (cdr untried) skipped) '() (cons (car untried) placed))
                0)
            (queens (cdr untried) (cons (car untried) skipped) placed)))
        ((null? skipped) 1)
        (else 0)))

(define (sum-over times measure)
  (do ((i 0 (+ i 1))
       (total 0 (+ total (measure i))))
      ((= i times) total)))

(write (list (sum-over 150 (lambda (i) (list-ref (reverse (merge-sort (random-list 2000 i))) 100)))
             (sum-over 150000 (lambda (i) (length (derive '(+ (* 3 x x) (* a x x) (* b x) 5)))))
             (queens '(1 2 3 4 5 6 7 8 9 10 11) '() '())))
(newline)
