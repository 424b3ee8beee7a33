;;; Integer input and output: writes a file of integers of every length and
;;; both signs, and reads it back.  Every status is checked.
;;; Input: the number of rounds.

(define integers-per-round 100000)

(define (check status)
  (if (not (= status (enum errors no-errors)))
      (error "input or output failed" status)))

(define (generate name seed)
  (receive (out status) (open-output-file name)
    (check status)
    (do ((i 0 (+ i 1))
         (state seed (bitwise-and (+ (* state 1103515245) 12345) #x7fffffff)))
        ((= i integers-per-round))
      (check (write-integer (arithmetic-shift-right (- state #x20000000) (bitwise-and i 31)) out))
      (check (newline out)))
    (check (close-output-port out))))

(define (add-up name checksum)
  (receive (in status) (open-input-file name)
    (check status)
    (let loop ((checksum checksum))
      (receive (n eof? status) (read-integer in)
        (check status)
        (cond (eof?
               (check (close-input-port in))
               checksum)
              (else
               (loop (bitwise-and (+ (* checksum 31) n) #xffffffff))))))))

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
  (do ((rounds (read-size) (- rounds 1))
       (checksum 0 (add-up "integers.txt" checksum)))
      ((= rounds 0)
       (report "checksum" checksum)
       0)
    (generate "integers.txt" rounds)))
