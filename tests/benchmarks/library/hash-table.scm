;;; The library's hash table: counting, looking up and deleting, with integer keys
;;; and then with string keys.  Input: the number of rounds.

(define *seed* 1)

(define (next-random!)
  (set! *seed* (bitwise-and (+ (* *seed* 1103515245) 12345) #x7fffffff))
  (arithmetic-shift-right *seed* 8))

(define key-count 16384)
(define operations-per-round 100000)

(define (run-round key-of mask hash same?)
  (let ((table (make-hash-table))
        (total 0))
    (define (random-key) (key-of (bitwise-and (next-random!) mask)))
    (do ((i 0 (+ i 1)))
        ((= i operations-per-round))
      (hash-table-update! table (random-key) (lambda (n) (+ n 1)) 0 hash same?)
      (let ((found (hash-table-ref table (random-key) hash same?)))
        (set! total (+ total (option-value-or found 0))))
      (when (and (= (bitwise-and i 3) 0) (hash-table-delete! table (random-key) hash same?))
        (set! total (+ total 1))))
    (hash-table-for-each (lambda (key n) (set! total (+ total (* n n)))) table)
    (deallocate-hash-table table)
    total))

(define (main)
  (receive (rounds eof? status) (read-integer (current-input-port))
    (let ((names (make-vector key-count "")))
      (do ((i 0 (+ i 1)))
          ((= i key-count))
        (vector-set! names i (number->string (* i 7919))))
      (do ((round 0 (+ round 1))
           (total 0 (let* ((mask (- (shift-left 1024 (remainder round 5)) 1))
                           (by-integer (run-round (lambda (i) (* i 7919)) mask integer-hash =))
                           (by-string (run-round (lambda (i) (vector-ref names i)) mask
                                                 string-hash string=?)))
                      (+ total by-integer by-string))))
          ((= round rounds)
           (display total)
           (newline)
           0)))))
