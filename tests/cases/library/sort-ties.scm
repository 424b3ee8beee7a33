;;; The sort is not stable, but where it leaves equal items must not change from
;;; one release to the next.  The sizes cross those of its blocks.

(define *seed* 1)

(define (random-below limit)
  (set! *seed* (remainder (+ (* *seed* 1103) 12345) 65521))
  (remainder *seed* limit))

;;; An item's key is in its upper bits, and its first place in the lower.

(define (key item) (quotient item 1024))

(define (sorted-sum size key-of)
  (let ((items (make-vector size 0)))
    (do ((i 0 (+ i 1)))
        ((= i size))
      (vector-set! items i (+ (* 1024 (key-of i)) i)))
    (vector-sort! (lambda (a b) (< (key a) (key b))) items 0 size)
    (do ((i 0 (+ i 1))
         (sum 0 (remainder (+ (* sum 31) (vector-ref items i)) 1000003)))
        ((= i size) (deallocate items) sum))))

(define (show-sums key-of)
  (do ((size 1 (+ size (+ 1 (quotient size 64))))
       (total 0 (remainder (+ (* total 31) (sorted-sum size key-of)) 1000003)))
      ((> size 300) (display total) (newline))))

(define (main)
  (show-sums (lambda (i) 0))
  (show-sums (lambda (i) (random-below 3)))
  (show-sums (lambda (i) (random-below 40)))
  (show-sums (lambda (i) (quotient i 3)))
  (show-sums (lambda (i) (quotient (- 300 i) 3)))
  0)
