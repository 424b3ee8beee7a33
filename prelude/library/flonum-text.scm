;;; Flonums to and from text.  The runtime finds the digits and rounds them, as it
;;; does for DISPLAY; here they are laid out and parsed.  A digit's place is the
;;; power of ten that it counts.

;;; Writing.  These call VISIT on each character, and allocate nothing.

(define (for-each-displayed-char visit x)
  (for-each-shortest-char visit x -4 15))

;;; Uses an exponent unless the first digit's place is from LOWEST to HIGHEST.

(define (for-each-shortest-char visit x lowest highest)
  (when (visit-sign visit x)
    (receive (earlier later first) (%shortest-digits x)
      (let* ((plain? (<= lowest first highest))
             (start (if plain? first 0)))
        (let loop ((place (max start 0)) (earlier earlier) (later later))
          (when (or (> earlier 0) (> later 0) (and plain? (>= place -1)))
            (when (= place -1)
              (visit #\.))
            (visit (if (> place start) #\0 (first-of-nine earlier)))
            (if (> place start)
                (loop (- place 1) earlier later)
                (loop (- place 1)
                      (+ (rest-of-nine earlier) (quotient later hundred-million))
                      (rest-of-nine later)))))
        (unless plain?
          (visit-exponent visit first))))))

;;; As C's "%.*f": exactly PLACES digits after the point, with a tie going to even.

(define (for-each-fixed-char visit x places)
  (when (visit-sign visit x)
    (let ((places (max places 0)))
      (receive (ignored first) (%fixed-digits x places 0)
        (let loop ((place first) (digits 0) (left 0))
          (cond ((< place (- places)) (unspecific))
                ((= left 0)
                 (receive (digits first) (%fixed-digits x places place)
                   (loop place digits 9)))
                (else
                 (when (= place -1)
                   (visit #\.))
                 (visit (first-of-nine digits))
                 (loop (- place 1) (rest-of-nine digits) (- left 1)))))))))

;;; Tells whether digits are to follow.  If not, it has visited the whole text.

(define (visit-sign visit x)
  (let ((start (cond ((nan? x) "+nan.0")
                     ((infinite? x) (if (> x 0.0) "+inf.0" "-inf.0"))
                     ;; By its bits, since clang 14 may decide that (/ 1.0 -0.0) is not negative.
                     ((or (< x 0.0) (and (= x 0.0) (not (= (flonum->f32-bits x) 0)))) "-")
                     (else ""))))
    (string-for-each visit start)
    (finite? x)))

(define (visit-exponent visit exponent)
  (visit #\e)
  (when (< exponent 0)
    (visit #\-))
  (do ((unit 100 (quotient unit 10)))
      ((= unit 0) (unspecific))
    (when (>= (abs exponent) unit)
      (visit (digit->char (remainder (quotient (abs exponent) unit) 10))))))

;;; Digits come in groups of nine, which fit a word of 32 bits.

(define hundred-million 100000000)

(define (first-of-nine digits) (digit->char (quotient digits hundred-million)))
(define (rest-of-nine digits) (* (remainder digits hundred-million) 10))

(define longest-text (string-length "-0.0000012345678901234567"))

(define (flonum->string x)
  (let ((text (new-string longest-text))
        (length 0))
    (for-each-shortest-char (lambda (char)
                              (string-set! text length char)
                              (set! length (+ length 1)))
                            x -6 20)
    text))

;;; Reading

(define infinity (/ 1.0 0.0))

(define (string->flonum string)
  (let* ((start (sign-length string 0))
         (point (skip-digits string start))
         (fraction (if (char=? (string-ref string point) #\.) (+ point 1) point))
         (end (skip-digits string fraction)))
    (if (or (< start point) (< fraction end))
        (match (parse-exponent string end)
          ((none) (none))
          ((some exponent)
           (let ((x (%digits->flonum string start end (- exponent (- end fraction)))))
             (some (if (minus-at? string 0) (- x) x)))))
        (parse-name string))))

(define (parse-name string)
  (cond ((string-ci=? string "+inf.0") (some infinity))
        ((string-ci=? string "-inf.0") (some (- infinity)))
        ((or (string-ci=? string "+nan.0") (string-ci=? string "-nan.0"))
         (some (- infinity infinity)))
        (else (none))))

(define (skip-digits string i)
  (if (char-numeric? (string-ref string i))
      (skip-digits string (+ i 1))
      i))

(define (end-at? string i)
  (= (char->integer (string-ref string i)) 0))

;;; Any exponent beyond this gives zero or infinity.
(define exponent-limit 100000000)

(define (parse-exponent string at)
  (cond ((end-at? string at) (some 0))
        ((char-ci=? (string-ref string at) #\e)
         (let* ((start (+ at 1 (sign-length string (+ at 1))))
                (end (skip-digits string start)))
           (if (and (< start end) (end-at? string end))
               (do ((i start (+ i 1))
                    (total 0 (min exponent-limit
                                  (+ (* total 10) (char->digit (string-ref string i))))))
                   ((= i end) (some (if (minus-at? string (+ at 1)) (- total) total))))
               (none))))
        (else (none))))
