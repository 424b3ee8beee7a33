;;; A recursive quicksort that takes its comparison as an argument.  It is used
;;; with three, the last of which closes over a local variable.
;;; Input: the number of rounds.

(define size 100000)

(define (insertion-sort! items low high less?)
  (do ((i (+ low 1) (+ i 1)))
      ((> i high))
    (let ((item (vector-ref items i)))
      (let loop ((j i))
        (cond ((and (> j low) (less? item (vector-ref items (- j 1))))
               (vector-set! items j (vector-ref items (- j 1)))
               (loop (- j 1)))
              (else
               (vector-set! items j item)))))))

(define (partition! items low high less?)
  (let ((pivot (vector-ref items (arithmetic-shift-right (+ low high) 1))))
    (let loop ((i low) (j high))
      (let ((i (do ((i i (+ i 1))) ((not (less? (vector-ref items i) pivot)) i)))
            (j (do ((j j (- j 1))) ((not (less? pivot (vector-ref items j))) j))))
        (if (>= i j)
            j
            (let ((item (vector-ref items i)))
              (vector-set! items i (vector-ref items j))
              (vector-set! items j item)
              (loop (+ i 1) (- j 1))))))))

(define (quicksort! items low high less?)
  (if (< (- high low) 16)
      (insertion-sort! items low high less?)
      (let ((middle (partition! items low high less?)))
        (quicksort! items low middle less?)
        (quicksort! items (+ middle 1) high less?))))

(define (fill! items seed)
  (do ((i 0 (+ i 1))
       (state seed (bitwise-and (+ (* state 1103515245) 12345) #x7fffffff)))
      ((= i size))
    (vector-set! items i (arithmetic-shift-right state 8))))

(define (add-up items checksum)
  (do ((i 0 (+ i 1))
       (checksum checksum (bitwise-and (+ (* checksum 31) (vector-ref items i)) #xffffffff)))
      ((= i size) checksum)))

(define (sort-round items seed checksum less?)
  (fill! items seed)
  (quicksort! items 0 (- size 1) less?)
  (add-up items checksum))

(define (read-size)
  (receive (n eof? status)
      (read-integer (current-input-port))
    (if eof? 0 n)))

(define (report label n)
  (let ((out (current-output-port)))
    (write-string label out)
    (write-char #\space out)
    (write-integer n out)
    (newline out)))

(define (main)
  (let ((items (make-vector size 0)))
    (let loop ((round (read-size)) (checksum 0))
      (if (> round 0)
          (let* ((mask (* round 7919))
                 (checksum (sort-round items round checksum <))
                 (checksum (sort-round items round checksum (lambda (a b) (> a b))))
                 (checksum (sort-round items round checksum
                                       (lambda (a b)
                                         (< (bitwise-xor a mask) (bitwise-xor b mask))))))
            (loop (- round 1) checksum))
          (report "checksum" checksum)))
    0))
