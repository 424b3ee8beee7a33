;;; Working with Scheme lists from Pre-Scheme.

(define (cadr list) (car (cdr list)))
(define (cddr list) (cdr (cdr list)))
(define (caddr list) (car (cddr list)))
(define (cdddr list) (cdr (cddr list)))

(define-syntax list
  (syntax-rules ()
    ((_) empty-list)
    ((_ first rest ...) (cons first (list rest ...)))))

;;; Returns how many pairs LIST has and what ends it.  If it is circular, that
;;; end is a pair.

(define (measure-list list)
  (let loop ((ahead list) (behind list) (count 0))
    (cond ((not (pair? ahead)) (values count ahead))
          ((not (pair? (cdr ahead))) (values (+ count 1) (cdr ahead)))
          ((= (cddr ahead) (cdr behind)) (values count ahead))
          (else (loop (cddr ahead) (cdr behind) (+ count 2))))))

;;; The length of a proper list, and -1 for anything else.

(define (list-length list)
  (receive (count end) (measure-list list)
    (if (null? end) count -1)))

(define (list? value)
  (>= (list-length value) 0))

(define (list-tail list count)
  (if (= count 0) list (list-tail (cdr list) (- count 1))))

(define (for-each visit list)
  (when (pair? list)
    (visit (car list))
    (for-each visit (cdr list))))

(define (fold combine total list)
  (if (pair? list)
      (fold combine (combine (car list) total) (cdr list))
      total))

(define (every? good? list)
  (or (not (pair? list))
      (and (good? (car list))
           (every? good? (cdr list)))))

(define (reverse list)
  (fold cons empty-list list))

(define (reverse-onto! list tail)
  (if (pair? list)
      (let ((rest (cdr list)))
        (set-cdr! list tail)
        (reverse-onto! rest list))
      tail))

(define (map change list)
  (reverse-onto! (fold (lambda (item done) (cons (change item) done)) empty-list list)
                 empty-list))

;;; The first tail of LIST whose car is wanted, or else the end of LIST.

(define (find-tail wanted? list)
  (if (and (pair? list) (not (wanted? (car list))))
      (find-tail wanted? (cdr list))
      list))

(define (memq? item list)
  (pair? (find-tail (lambda (other) (= other item)) list)))

(define (assq key alist)
  (let ((tail (find-tail (lambda (entry) (= (car entry) key)) alist)))
    (if (pair? tail) (car tail) false)))

;;; Lists the values that lie in memory from START on.

(define (words->list start count)
  (do ((index (- count 1) (- index 1))
       (items empty-list (cons (vector-ref start index) items)))
      ((< index 0) items)))

(define (vector->list vector)
  (words->list (slot-pointer vector 0) (slot-count vector)))

(define (list->object kind items)
  (let ((object (allocate-object kind (words (list-length items)))))
    (do ((items items (cdr items))
         (index 0 (+ index 1)))
        ((null? items) object)
      (set-slot! object index (car items)))))

(define (list->vector items)
  (list->object (enum kind vector) items))
