;;; The names that may follow #\.

(define-struct naming (name (^ char)) (char char))

(define namings (make-flexvector))

(define-syntax define-character-names
  (syntax-rules ()
    ((_ (code name ...))
     (begin (flexvector-add-back! namings (make-naming name (ascii->char code))) ...))
    ((_ entry ...) (begin (define-character-names entry) ...))))

;;; The printer uses the first name for each code.

(define-character-names
  (0 "nul" "null") (1 "soh") (2 "stx") (3 "etx") (4 "eot") (5 "enq") (6 "ack")
  (7 "bell" "bel") (8 "backspace" "bs") (9 "tab" "ht") (10 "newline" "nl" "lf" "linefeed")
  (11 "vt") (12 "page" "np" "ff" "formfeed") (13 "return" "cr") (14 "so") (15 "si") (16 "dle")
  (17 "dc1") (18 "dc2") (19 "dc3") (20 "dc4") (21 "nak") (22 "syn") (23 "etb") (24 "can")
  (25 "em") (26 "sub") (27 "escape" "esc") (28 "fs") (29 "gs") (30 "rs") (31 "us")
  (32 "space" "sp") (127 "delete" "del" "rub" "rubout"))

(define (find-naming wanted?)
  (let/ec return
    (flexvector-for-each (lambda (naming) (when (wanted? naming) (return (some naming)))) namings)
    (none)))

(define (name->char name)
  (option-let* ((naming (find-naming (lambda (naming) (string-ci=? (naming-name naming) name)))))
    (some (naming-char naming))))

(define (char->name char)
  (option-let* ((naming (find-naming (lambda (naming) (char=? (naming-char naming) char)))))
    (some (naming-name naming))))
