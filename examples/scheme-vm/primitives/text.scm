;;; Primitives on characters and strings.

(define-predicate "char?" char?)
(define-predicate "string?" string?)

(define-primitive "char->integer" ((char a-char)) (fixnum (char->ascii char)))

(define-primitive "integer->char" ((code a-count))
  (if (< code 256) (character (ascii->char code)) (fail "not a character code" (fixnum code))))

(define-primitive "name->char" ((name a-text))
  (match (name->char name)
    ((some char) (character char))
    ((none) false)))

(define-primitive "char-upcase" ((char a-char)) (character (char-upcase char)))
(define-primitive "char-downcase" ((char a-char)) (character (char-downcase char)))

(define (define-class name member?)
  (define-primitive name ((char a-char))
    (boolean (member? char))))

(define-class "char-alphabetic?" char-alphabetic?)
(define-class "char-numeric?" char-numeric?)
(define-class "char-whitespace?" char-whitespace?)
(define-class "char-upper-case?" char-upper-case?)
(define-class "char-lower-case?" char-lower-case?)

;;; Comparisons.  Their names are put together at compile time.

(define (compare-chars key a b)
  (- (char->ascii (key a)) (char->ascii (key b))))

(define (compare-strings key a b)
  (let loop ((i 0))
    (if (or (= i (string-size a)) (= i (string-size b)))
        (- (string-size a) (string-size b))
        (let ((order (compare-chars key (string-char a i) (string-char b i))))
          (if (= order 0) (loop (+ i 1)) order)))))

(define (define-orderings prefix good? complaint compare)
  (define (define-ordering suffix holds?)
    (define-variadic (string-append prefix suffix) 1 good? complaint
      (lambda ()
        (boolean (arguments-ordered? (lambda (a b) (holds? (compare a b) 0)))))))
  (define-ordering "=?" =)
  (define-ordering "<?" <)
  (define-ordering ">?" >)
  (define-ordering "<=?" <=)
  (define-ordering ">=?" >=))

(define (define-comparisons suffix key)
  (define-orderings (string-append "char" suffix) char? "not a character"
    (lambda (a b) (compare-chars key (character-value a) (character-value b))))
  (define-orderings (string-append "string" suffix) string? "not a string"
    (lambda (a b) (compare-strings key a b))))

(define-comparisons "" (lambda (char) char))
(define-comparisons "-ci" char-foldcase)

;;; Strings

(define (fill-string! string char)
  (string-fill! (string-text string) char 0 (string-size string))
  string)

(define-primitive "make-string" ((size a-count) (fill a-char (character #\space)))
  (if-room-for size 1 (lambda () (fill-string! (new-string size) fill))))

(define-command "string-fill!" ((string a-string) (char a-char)) (fill-string! string char))

(define-primitive "string-length" ((string a-string)) (fixnum (string-size string)))

(define-primitive "string-ref" ((string a-string) (index a-count))
  (if-below index (string-size string) (lambda () (character (string-char string index)))))

(define-primitive "string-set!" ((string a-string) (index a-count) (char a-char))
  (if-below index (string-size string)
            (lambda () (set-string-char! string index char) unspecified)))

(define-primitive "substring" ((string a-string) (start a-count) (end a-count))
  (if (<= start end (string-size string))
      (bytes->string (address+ (object-contents string) start) (- end start))
      (fail "index out of range" (fixnum start) (fixnum end))))

(define-primitive "string-copy" ((string a-string))
  (bytes->string (object-contents string) (string-size string)))

(define-variadic "string-append" 0 string? "not a string"
  (lambda ()
    (let ((size (fold-arguments (lambda (size part) (+ size (string-size part))) 0 0)))
      (if-room-for size 1
                   (lambda ()
                     (let ((whole (new-string size)))
                       (fold-arguments (lambda (to part)
                                         (copy-memory! (object-contents part) to (string-size part))
                                         (address+ to (string-size part)))
                                       0
                                       (object-contents whole))
                       whole))))))

(define-primitive "string->list" ((string a-string))
  (if-room-for (string-size string) (words 2)
               (lambda ()
                 (do ((i (- (string-size string) 1) (- i 1))
                      (chars empty-list (cons (character (string-char string i)) chars)))
                     ((< i 0) chars)))))

(define (chars->string chars)
  (let ((string (new-string (list-length chars))))
    (do ((chars chars (cdr chars))
         (i 0 (+ i 1)))
        ((null? chars) string)
      (set-string-char! string i (character-value (car chars))))))

(define-primitive "list->string" ((chars a-list))
  (if (every? char? chars) (chars->string chars) (fail "not a list of characters" chars)))

(define-variadic "string" 0 char? "not a character"
  (lambda () (chars->string (argument-list))))

;;; The index at which PATTERN first occurs in STRING, or false.

(define-primitive "string-search" ((pattern a-string) (string a-string))
  (let/ec return
    (do ((start 0 (+ start 1))
         (end (string-size pattern) (+ end 1)))
        ((> end (string-size string)) false)
      (when (slice=? (string-slice pattern) (subslice (string-slice string) start end))
        (return (fixnum start))))))
