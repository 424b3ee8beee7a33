;;; The list procedures that call procedures, and a few helpers.

(define (boolean? value)
  (or (eq? value #t) (eq? value #f)))

(define (list-ref items index)
  (let ((tail (list-tail items index)))
    (if (pair? tail) (car tail) (complain 'list-ref "index out of range" index))))

(define (last-pair items)
  (if (pair? (cdr items)) (last-pair (cdr items)) items))

(define (map-one procedure items)
  (cond ((pair? items)
         (let ((first (procedure (car items))))
           (cons first (map-one procedure (cdr items)))))
        ((null? items) '())
        (else (complain 'map "not a list" items))))

(define (all-pairs? lists)
  (or (null? lists) (and (pair? (car lists)) (all-pairs? (cdr lists)))))

(define (map-several procedure lists)
  (if (all-pairs? lists)
      (let ((first (apply-to-list procedure (map-one car lists))))
        (cons first (map-several procedure (map-one cdr lists))))
      '()))

(define (map procedure items . others)
  (if (null? others)
      (map-one procedure items)
      (map-several procedure (cons items others))))

(define (for-each-one procedure items)
  (cond ((pair? items)
         (procedure (car items))
         (for-each-one procedure (cdr items)))
        ((not (null? items)) (complain 'for-each "not a list" items))))

(define (for-each-several procedure lists)
  (when (all-pairs? lists)
    (apply-to-list procedure (map-one car lists))
    (for-each-several procedure (map-one cdr lists))))

(define (for-each procedure items . others)
  (if (null? others)
      (for-each-one procedure items)
      (for-each-several procedure (cons items others))))

(define (fold-left combine total items)
  (if (null? items)
      total
      (fold-left combine (combine total (car items)) (cdr items))))

(define (filter keep? items)
  (reverse (fold-left (lambda (kept item) (if (keep? item) (cons item kept) kept)) '() items)))
