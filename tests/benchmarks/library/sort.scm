;;; The library's sort, on random integers in rising order and then in falling
;;; order of their low bits.  Input: the number of rounds.

(define size 100000)

(define *seed* 1)

(define (next-random!)
  (set! *seed* (bitwise-and (+ (* *seed* 1103515245) 12345) #x7fffffff))
  (arithmetic-shift-right *seed* 8))

(define (low-bits n) (bitwise-and n 1023))

(define (mix-in items key checksum)
  (do ((i 0 (+ i 1))
       (checksum checksum (bitwise-and (+ (* checksum 31) (key (vector-ref items i))) #xfffffff)))
      ((= i size) checksum)))

(define (run-round items checksum)
  (do ((i 0 (+ i 1)))
      ((= i size))
    (vector-set! items i (next-random!)))
  (vector-sort! < items 0 size)
  (let ((checksum (mix-in items (lambda (n) n) checksum)))
    (vector-sort! (lambda (a b) (> (low-bits a) (low-bits b))) items 0 size)
    (mix-in items low-bits checksum)))

(define (main)
  (receive (rounds eof? status) (read-integer (current-input-port))
    (let ((items (make-vector size 0)))
      (do ((round 0 (+ round 1))
           (checksum 0 (run-round items checksum)))
          ((= round rounds)
           (display checksum)
           (newline)
           0)))))
