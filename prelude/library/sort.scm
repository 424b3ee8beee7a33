;;; Introsort: quicksort, with insertion sort for short ranges and heapsort for
;;; ranges that keep splitting badly.  Every scan checks its bounds, so a LESS?
;;; that is no ordering scrambles the range but never leaves it.

(define short-range 16)

(define (vector-sort! less? vector start end)
  (quicksort! less? vector start end (* 2 (bit-length (- end start)))))

(define (bit-length n)
  (do ((n n (arithmetic-shift-right n 1))
       (bits 0 (+ bits 1)))
      ((<= n 0) bits)))

(define (quicksort! less? vector start end splits-left)
  (cond ((<= (- end start) short-range)
         (insertion-sort! less? vector start end))
        ((= splits-left 0)
         (heapsort! less? vector start end))
        (else
         (let ((middle (partition! less? vector start end)))
           (quicksort! less? vector start middle (- splits-left 1))
           (quicksort! less? vector (+ middle 1) end (- splits-left 1))))))

(define (swap! vector i j)
  (let ((item (vector-ref vector i)))
    (vector-set! vector i (vector-ref vector j))
    (vector-set! vector j item)))

(define (order! less? vector i j)
  (when (less? (vector-ref vector j) (vector-ref vector i))
    (swap! vector i j)))

;;; Splits the range around the median of three items, and returns its index.

(define (partition! less? vector start end)
  (let ((middle (+ start (arithmetic-shift-right (- end start) 1)))
        (last (- end 1)))
    (order! less? vector middle start)
    (order! less? vector start last)
    (order! less? vector middle start)
    (let ((pivot (vector-ref vector start)))
      (define (scan-up i)
        (if (and (< i last) (less? (vector-ref vector i) pivot))
            (scan-up (+ i 1))
            i))
      (define (scan-down j)
        (if (and (> j start) (less? pivot (vector-ref vector j)))
            (scan-down (- j 1))
            j))
      (define (finish i j)
        (let* ((i (scan-up i))
               (j (scan-down j)))
          (cond ((< i j)
                 (swap! vector i j)
                 (finish (+ i 1) (- j 1)))
                (else
                 (swap! vector start j)
                 j))))
      (receive (i j) (swap-in-blocks! less? vector pivot (+ start 1) last)
        (finish i j)))))

;;; Makes the swaps that the two scans would, until they meet, and returns
;;; where each is to go on.  A processor cannot predict where a scan stops.  So
;;; a block of items is compared first, with no jumps, and its stops are kept
;;; as bits.  LOW to HIGH have yet to be compared.

(define block-size 30)

(define (swap-in-blocks! less? vector pivot low high)
  (let loop ((low low) (high high) (left low) (left-stops 0) (right high) (right-stops 0))
    (let ((rest (+ (- high low) 1)))
      (cond ((and (not (= left-stops 0)) (not (= right-stops 0)))
             (swap! vector (+ left (first-set-bit left-stops)) (- right (first-set-bit right-stops)))
             (loop low high left (without-first left-stops) right (without-first right-stops)))
            ((= rest 0)
             (values (if (= left-stops 0) low (+ left (first-set-bit left-stops)))
                     (if (= right-stops 0) high (- right (first-set-bit right-stops)))))
            ((= right-stops 0)
             (let* ((size (min block-size (if (= left-stops 0) (quotient (+ rest 1) 2) rest)))
                    (stops (find-stops (lambda (k) (less? pivot (vector-ref vector (- high k))))
                                       size)))
               (loop low (- high size) left left-stops high stops)))
            (else
             (let* ((size (min block-size rest))
                    (stops (find-stops (lambda (k) (less? (vector-ref vector (+ low k)) pivot))
                                       size)))
               (loop (+ low size) high low stops right right-stops)))))))

(define (find-stops passes? size)
  (do ((k (- size 1) (- k 1))
       (stops 0 (+ (* 2 stops) (if (passes? k) 0 1))))
      ((< k 0) stops)))

(define (without-first bits)
  (bitwise-and bits (- bits 1)))

(define (insertion-sort! less? vector start end)
  (do ((i (+ start 1) (+ i 1)))
      ((>= i end) (unspecific))
    (let ((item (vector-ref vector i)))
      (let shift ((j i))
        (cond ((and (> j start) (less? item (vector-ref vector (- j 1))))
               (vector-set! vector j (vector-ref vector (- j 1)))
               (shift (- j 1)))
              (else
               (vector-set! vector j item)))))))

(define (heapsort! less? vector start end)
  (define (below? i j)
    (less? (vector-ref vector (+ start i)) (vector-ref vector (+ start j))))
  (define (sift-down! parent size)
    (let* ((left (+ (* 2 parent) 1))
           (right (+ left 1))
           (child (if (and (< right size) (below? left right)) right left)))
      (when (and (< child size) (below? parent child))
        (swap! vector (+ start parent) (+ start child))
        (sift-down! child size))))
  (let ((size (- end start)))
    (do ((parent (quotient size 2) (- parent 1)))
        ((< parent 0))
      (sift-down! parent size))
    (do ((last (- size 1) (- last 1)))
        ((= last 0) (unspecific))
      (swap! vector start (+ start last))
      (sift-down! 0 last))))
