;;; The names that may follow #\.

(define-data-type naming
  (naming (name (^ char)) (code integer)))

(define namings (make-flexvector))

(define-syntax define-character-names
  (syntax-rules ()
    ((_ (code name ...)) (begin (flexvector-add-back! namings (naming name code)) ...))
    ((_ entry ...) (begin (define-character-names entry) ...))))

;;; The printer uses the first name for each code.

(define-character-names
  (0 "nul" "null") (1 "soh") (2 "stx") (3 "etx") (4 "eot") (5 "enq") (6 "ack")
  (7 "bell" "bel") (8 "backspace" "bs") (9 "tab" "ht") (10 "newline" "nl" "lf" "linefeed")
  (11 "vt") (12 "page" "np" "ff") (13 "return" "cr") (14 "so") (15 "si") (16 "dle")
  (17 "dc1") (18 "dc2") (19 "dc3") (20 "dc4") (21 "nak") (22 "syn") (23 "etb") (24 "can")
  (25 "em") (26 "sub") (27 "escape" "esc") (28 "fs") (29 "gs") (30 "rs") (31 "us")
  (32 "space" "sp") (127 "delete" "del" "rub"))

(define (search-namings try)
  (let loop ((i 0))
    (if (= i (flexvector-length namings))
        (none)
        (let ((found (match (flexvector-ref namings i)
                       ((naming name code) (try name (ascii->char code))))))
          (if (some? found) found (loop (+ i 1)))))))

(define (name->char wanted)
  (search-namings (lambda (name char) (if (string-ci=? name wanted) (some char) (none)))))

(define (char->name wanted)
  (search-namings (lambda (name char) (if (char=? char wanted) (some name) (none)))))
