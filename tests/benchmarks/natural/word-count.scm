;;; Makes up lines of text, counts their words whatever the case, and prints the commonest.
;;; Input: lines, size of the vocabulary, seed.

(define-data-type tally (counted (word (^ char)) (count integer)))

(define *state* 0)

(define (random limit)
  (set! *state* (+ (* *state* 6364136223846793005) 1442695040888963407))
  (remainder (logical-shift-right *state* 33) limit))

(define (make-vocabulary size)
  (let ((words (make-flexvector))
        (word (make-string-buffer)))
    (do ((i 0 (+ i 1))) ((= i size) words)
      (string-buffer-clear! word)
      (do ((left (+ 2 (random 9)) (- left 1))) ((= left 0))
        (let ((letter (integer->char (+ (char->integer #\a) (random 26)))))
          (string-buffer-add-char! word (if (zero? (random 12)) (char-upcase letter) letter))))
      (flexvector-add-back! words (string-buffer->string word)))))

;; Early words are the likeliest.
(define (write-line! line vocabulary)
  (string-buffer-clear! line)
  (do ((i 0 (+ i 1))) ((= i 12))
    (let ((index (random (+ 1 (random (+ 1 (random (flexvector-length vocabulary))))))))
      (string-buffer-add-string! line (flexvector-ref vocabulary index))
      (string-buffer-add-string! line (if (= i 5) ", " " ")))))

(define (for-each-word visit line word)
  (string-for-each
   (lambda (c)
     (cond ((char-alphabetic? c) (string-buffer-add-char! word (char-downcase c)))
           ((positive? (string-buffer-length word))
            (visit (string-buffer-view word))
            (string-buffer-clear! word))
           (else (unspecific))))
   line))

(define (count-word! counts word)
  (match (hash-table-ref counts word string-hash string=?)
    ((some count) (hash-table-set! counts word (+ count 1) string-hash string=?))
    ((none) (hash-table-set! counts (string-copy word) 1 string-hash string=?))))

(define (commoner? a b)
  (match a
    ((counted word-a count-a)
     (match b
       ((counted word-b count-b)
        (if (= count-a count-b) (string<? word-a word-b) (> count-a count-b)))))))

(define (report counts)
  (let ((tallies (make-flexvector)))
    (hash-table-for-each (lambda (word count) (flexvector-add-back! tallies (counted word count)))
                         counts)
    (vector-sort! commoner? (flexvector-items tallies) 0 (flexvector-length tallies))
    (display (flexvector-length tallies)) (display " words") (newline)
    (do ((i 0 (+ i 1))) ((= i (min 5 (flexvector-length tallies))))
      (match (flexvector-ref tallies i)
        ((counted word count) (display count) (display " ") (display word) (newline))))))

(define (read-number)
  (receive (n eof? status) (read-integer (current-input-port))
    (if (or eof? (not (= status (enum errors no-errors))))
        (error "expected a number")
        n)))

(define (main)
  (let* ((lines (read-number))
         (size (read-number))
         (counts (make-hash-table))
         (line (make-string-buffer))
         (word (make-string-buffer)))
    (set! *state* (read-number))
    (let ((vocabulary (make-vocabulary size)))
      (do ((i 0 (+ i 1))) ((= i lines))
        (write-line! line vocabulary)
        (for-each-word (lambda (text) (count-word! counts text)) (string-buffer-view line) word)))
    (report counts)
    0))
