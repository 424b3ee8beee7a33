;;; The scanner copies nothing: a token's text is a slice of the source.

(define-enumeration kind (number word string symbol end))

(define-struct token (kind integer) (text (slice char)) (line integer))

(define *rest*)                         ; what is still to be scanned
(define *line* 1)
(define *token*)

(define (complain message)
  (format (current-error-port) "line ~d, at `~a`: ~a~%"
          (token-line *token*) (token-text *token*) message)
  (exit 1))

(define (char-at? index wanted?)
  (and (< index (slice-length *rest*))
       (wanted? (slice-ref *rest* index))))

;;; Where the run of wanted characters that starts at START ends.
(define (span start wanted?)
  (if (char-at? start wanted?)
      (span (+ start 1) wanted?)
      start))

(define (take! count)
  (let ((taken (subslice *rest* 0 count)))
    (set! *rest* (subslice *rest* count (slice-length *rest*)))
    taken))

(define (the-char wanted) (lambda (char) (char=? char wanted)))
(define (within-line? char) (not (char=? char #\newline)))
(define (within-string? char) (and (within-line? char) (not (char=? char #\"))))
(define (within-word? char)
  (or (char-alphabetic? char) (char-numeric? char) (char=? char #\_)))

(define (skip-space!)
  (while (or (char-at? 0 char-whitespace?) (char-at? 0 (the-char #\#)))
    (match (slice-ref (take! 1) 0)
      (#\newline (set! *line* (+ *line* 1)))
      (#\# (take! (span 0 within-line?)))
      (_ (unspecific)))))

(define (number-length)
  (let ((whole (span 0 char-numeric?)))
    (if (and (char-at? whole (the-char #\.)) (char-at? (+ whole 1) char-numeric?))
        (span (+ whole 1) char-numeric?)
        whole)))

(define (advance!)
  (define (found! kind length)
    (set! *token* (make-token kind (take! length) *line*)))
  (skip-space!)
  (if (= (slice-length *rest*) 0)
      (found! (enum kind end) 0)
      (match (slice-ref *rest* 0)
        (char (guard (char-numeric? char)) (found! (enum kind number) (number-length)))
        (char (guard (within-word? char)) (found! (enum kind word) (span 0 within-word?)))
        (#\" (let ((end (span 1 within-string?)))
               (unless (char-at? end (the-char #\"))
                 (found! (enum kind string) end)
                 (complain "the string does not end"))
               (found! (enum kind string) (+ end 1))))
        ((or #\= #\! #\< #\>) (guard (char-at? 1 (the-char #\=))) (found! (enum kind symbol) 2))
        (_ (found! (enum kind symbol) 1)))))

(define (start-scanning! source)
  (set! *rest* source)
  (advance!))

(define (at-end?) (= (token-kind *token*) (enum kind end)))

(define (accept! spelling)
  (and (slice=? (token-text *token*) (string->slice spelling))
       (begin (advance!) #t)))

(define (expect! spelling)
  (unless (accept! spelling)
    (complain (string-append "expected " spelling))))

(define (expect-name!)
  (match *token*
    ((make-token (enum kind word) name _) (advance!) name)
    (_ (complain "expected a name"))))
