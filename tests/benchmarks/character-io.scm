;;; Character input and output: writes a file of text, copies it in upper case,
;;; and counts the copy's lines and words.  Every status is checked.
;;; Input: the number of rounds.

(define characters-per-round 1000000)

(define (check status)
  (if (not (= status (enum errors no-errors)))
      (error "input or output failed" status)))

(define (open-input name)
  (receive (port status) (open-input-file name)
    (check status)
    port))

(define (open-output name)
  (receive (port status) (open-output-file name)
    (check status)
    port))

(define (generate name seed)
  (let ((out (open-output name)))
    (do ((i 0 (+ i 1))
         (letter seed (bitwise-and (+ (* letter 5) 1) 255)))
        ((= i characters-per-round))
      (check (write-char (cond ((= letter 0) #\newline)
                               ((< letter 32) #\space)
                               (else (ascii->char (+ 97 (bitwise-and letter 15)))))
                         out)))
    (check (close-output-port out))))

(define (copy-in-upper-case from to)
  (let ((in (open-input from))
        (out (open-output to)))
    (let loop ()
      (receive (char eof? status) (read-char in)
        (check status)
        (if (not eof?)
            (let ((code (char->ascii char)))
              (check (write-char (ascii->char (if (>= code 97) (- code 32) code)) out))
              (loop)))))
    (check (close-input-port in))
    (check (close-output-port out))))

;;; A word ends where the next character, which is only peeked at, is blank.

(define (count-lines-and-words name)
  (let ((in (open-input name)))
    (let loop ((lines 0) (words 0))
      (receive (char eof? status) (read-char in)
        (check status)
        (cond (eof?
               (check (close-input-port in))
               (values lines words))
              ((char=? char #\newline) (loop (+ lines 1) words))
              ((char=? char #\space) (loop lines words))
              (else
               (receive (next eof? status) (peek-char in)
                 (check status)
                 (loop lines (if (or eof? (char<? next #\A)) (+ words 1) words)))))))))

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
  (let ((rounds (read-size)))
    (let loop ((round 0) (all-lines 0) (all-words 0))
      (cond ((< round rounds)
             (generate "lower.txt" (bitwise-and round 255))
             (copy-in-upper-case "lower.txt" "upper.txt")
             (receive (lines words) (count-lines-and-words "upper.txt")
               (loop (+ round 1) (+ all-lines lines) (+ all-words words))))
            (else
             (report "lines" all-lines)
             (report "words" all-words)
             0)))))
