;;; Comparing, searching and copying nul-terminated strings.  The forms with
;;; optional operands are macros, because a procedure has one arity.

(define (nul? c)
  (= (char->integer c) 0))

;;; Comparing

(define (compare-by key a b)
  (let loop ((i 0))
    (let ((x (key (string-ref a i)))
          (y (key (string-ref b i))))
      (if (and (char=? x y) (not (nul? x)))
          (loop (+ i 1))
          (- (char->integer x) (char->integer y))))))

(define (compare-exactly a b) (compare-by (lambda (c) c) a b))
(define (compare-folded a b) (compare-by char-foldcase a b))

(define (string=? a b) (%same-text? a b))
(define (string<? a b) (< (compare-exactly a b) 0))
(define (string>? a b) (> (compare-exactly a b) 0))
(define (string<=? a b) (<= (compare-exactly a b) 0))
(define (string>=? a b) (>= (compare-exactly a b) 0))

(define (string-ci=? a b) (= (compare-folded a b) 0))
(define (string-ci<? a b) (< (compare-folded a b) 0))
(define (string-ci>? a b) (> (compare-folded a b) 0))
(define (string-ci<=? a b) (<= (compare-folded a b) 0))
(define (string-ci>=? a b) (>= (compare-folded a b) 0))

;;; Searching

(define (occurs-at? pattern string start)
  (let loop ((i 0))
    (or (nul? (string-ref pattern i))
        (and (char=? (string-ref pattern i) (string-ref string (+ start i)))
             (loop (+ i 1))))))

(define (string-prefix? prefix string)
  (occurs-at? prefix string 0))

(define (string-suffix? suffix string)
  (let ((start (- (string-length string) (string-length suffix))))
    (and (>= start 0)
         (occurs-at? suffix string start))))

(define (string-contains string pattern)
  (let loop ((i 0))
    (cond ((occurs-at? pattern string i) (some i))
          ((nul? (string-ref string i)) (none))
          (else (loop (+ i 1))))))

(define (string-index string wanted?)
  (let loop ((i 0))
    (cond ((nul? (string-ref string i)) (none))
          ((wanted? (string-ref string i)) (some i))
          (else (loop (+ i 1))))))

(define (string-for-each visit string)
  (do ((i 0 (+ i 1)))
      ((nul? (string-ref string i)) (unspecific))
    (visit (string-ref string i))))

;;; Changing in place

(define-syntax string-copy!
  (syntax-rules ()
    ((_ to at from) (string-copy! to at from 0))
    ((_ to at from start) (let ((target to) (index at) (source from) (first start))
                            (string-copy! target index source first (string-length source))))
    ((_ to at from start end) (copy-text! to at from start end))))

;;; One string may start inside another, which `%copy-text!` allows for.
;;; A vector of something else is copied as a vector.

(define (copy-text! to at from start end)
  (cond ((null-pointer? (%as-string to))
         (vector-copy! to at from start end))
        (else (%copy-text! (%as-string to) at (%as-string from) start (- end start)))))

(define-syntax string-fill!
  (syntax-rules ()
    ((_ string char) (string-fill! string char 0))
    ((_ string char start) (let ((target string) (fill char) (first start))
                             (string-fill! target fill first (string-length target))))
    ((_ string char start end) (vector-fill! string char start end))))

;;; Making new strings, which the caller deallocates

(define (substring string start end)
  (if (not (<= 0 start end))
      (error "substring: bad range" start end))
  (let ((copy (new-string (- end start))))
    (%copy-text! copy 0 string start (- end start))
    copy))

(define-syntax string-copy
  (syntax-rules ()
    ((_ string) (string-copy string 0))
    ((_ string start) (let ((source string) (first start))
                        (substring source first (string-length source))))
    ((_ string start end) (substring string start end))))

(define (string-map change string)
  (let* ((length (string-length string))
         (copy (new-string length)))
    (do ((i 0 (+ i 1)))
        ((= i length) copy)
      (string-set! copy i (change (string-ref string i))))))

(define (string-upcase string) (string-map char-upcase string))
(define (string-downcase string) (string-map char-downcase string))
(define (string-foldcase string) (string-map char-foldcase string))

(define-syntax string-append
  (syntax-rules ()
    ((_ string ...) (%with-operands (append-after 0) string ...))))

;;; Makes a string that holds the pieces from index START on.  The lengths add
;;; up on the way in, so there is one allocation however many pieces there are.

(define-syntax append-after
  (syntax-rules ()
    ((_ start) (new-string start))
    ((_ start first rest ...)
     (let* ((piece first)
            (end (+ start (string-length piece)))
            (whole (append-after end rest ...)))
       (%copy-text! whole start piece 0 (- end start))
       whole))))
