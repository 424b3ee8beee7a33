;;; EQV? and EQUAL?.

(define (same-bytes? a b)
  (and (= (object-header a) (object-header b))
       (memory-equal? (object-contents a) (object-contents b) (object-size a))))

(define (eqv? a b)
  (or (= a b)
      (and (flonum? a) (flonum? b) (or (= (flonum-value a) (flonum-value b)) (same-bytes? a b)))
      (and (bignum? a) (bignum? b) (= (integer-compare a b) 0))))

;;; The parts still to compare, in twos.  C's stack would not hold deep data.

(define postponed (make-flexvector))

(define (postpone! a b)
  (unless (= a b)
    (when (> (words (flexvector-length postponed)) (heap-limit))
      (fail-for-memory))
    (flexvector-add-back! postponed a)
    (flexvector-add-back! postponed b)))

(define (equal? a b)
  (define (compare a b)
    (cond ((= a b) (compare-next))
          ((and (pair? a) (pair? b))
           (postpone! (cdr a) (cdr b))
           (fail-on-break)
           (and (not (failed?)) (compare (car a) (car b))))
          ((and (vector? a) (vector? b) (= (slot-count a) (slot-count b)))
           (do ((i 0 (+ i 1)))
               ((= i (slot-count a)))
             (postpone! (slot a i) (slot b i)))
           (fail-on-break)
           (and (not (failed?)) (compare-next)))
          ((and (string? a) (string? b)) (and (same-bytes? a b) (compare-next)))
          (else (and (eqv? a b) (compare-next)))))
  (define (compare-next)
    (or (flexvector-empty? postponed)
        (let* ((b (flexvector-remove-back! postponed))
               (a (flexvector-remove-back! postponed)))
          (compare a b))))
  (flexvector-clear! postponed)
  (compare a b))
