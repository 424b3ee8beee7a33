;; A C compiler could warn of each of these, though none happens.
(define table (make-vector 2 0))
(define word (make-string 2))

(define (forever n) (+ 1 (forever n)))
(define (length-of text) (string-length text))

(define (main argc argv)
  (case argc
    ((2) (display (forever argc)))
    ((3) (display (length-of (null-pointer))))
    ((4) (vector-set! table 5 (vector-ref table -1)))
    ((5) (word-set! (integer->address 16) 1))
    ((6) (let ((block (allocate-memory 4)))
           (copy-memory! block (address+ block 2) 100)
           (write-block (current-output-port) block 4)))
    ((7) (string-set! word 0 #\a)))
  (display (match word ("abc" "equal\n") (_ "different\n")))
  0)
