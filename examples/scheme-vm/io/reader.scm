;;; The reader: text to data, by recursive descent.

(define-data-type item
  (datum (value integer))
  (closer (bracket char))
  (dot)
  (end-of-input))

(define token (make-string-buffer))

(define (token-text) (string-buffer-view token))

;;; Returns the next datum, or END-OF-FILE.

(define (read-datum port)
  (match (read-item port)
    ((datum value) value)
    ((end-of-input) end-of-file)
    ((closer bracket) (fail "unexpected closing bracket" (character bracket)))
    ((dot) (fail "unexpected dot"))))

(define (read-required port)
  (let ((value (read-datum port)))
    (if (= value end-of-file) (fail-at-end) value)))

(define (fail-at-end)
  (fail "unexpected end of input"))

(define (read-item port)
  (nested (lambda () (read-after-blanks port)) end-of-input))

(define (read-after-blanks port)
  (let ((next (read-port! port)))
    (if (or (= next end-of-file) (failed?))
        (end-of-input)
        (let ((char (character-value next)))
          (case char
            ((#\() (datum (read-list port #\))))
            ((#\[) (datum (read-list port #\])))
            ((#\) #\]) (closer char))
            ((#\") (datum (read-string port)))
            ((#\') (read-abbreviation port "quote"))
            ((#\`) (read-abbreviation port "quasiquote"))
            ((#\,) (read-abbreviation port (if (skip? port #\@) "unquote-splicing" "unquote")))
            ((#\;) (skip-line port) (read-after-blanks port))
            ((#\#) (if (skip-sharp-comment? port)
                       (read-after-blanks port)
                       (datum (read-sharp port))))
            (else (if (char-whitespace? char)
                      (read-after-blanks port)
                      (read-atom port char))))))))

(define (next-is? port wanted?)
  (let ((next (peek-port port)))
    (and (char? next) (wanted? (character-value next)))))

(define (skip? port char)
  (and (= (peek-port port) (character char))
       (char? (read-port! port))))

(define (read-abbreviation port name)
  (datum (list (intern name) (read-required port))))

(define (read-list port bracket)
  (let loop ((items empty-list))
    (match (read-item port)
      ((datum value) (loop (cons value items)))
      ((dot) (if (null? items)
                 (fail "unexpected dot")
                 (let ((tail (read-required port)))
                   (close-list (read-item port) bracket items tail))))
      (other (close-list other bracket items empty-list)))))

(define (close-list item expected items tail)
  (match item
    ((closer bracket) (if (char=? bracket expected)
                          (reverse-onto! items tail)
                          (fail "mismatched closing bracket" (character bracket))))
    ((end-of-input) (fail-at-end))
    (_ (fail "more than one datum after a dot"))))

;;; Comments

(define (skip-line port)
  (let ((next (read-port! port)))
    (unless (or (= next end-of-file)
                (= next (character #\newline))
                (= next (character #\return)))
      (skip-line port))))

(define (skip-sharp-comment? port)
  (cond ((skip? port #\|) (skip-block-comment port 1) #t)
        ((skip? port #\;) (read-required port) #t)
        ((not (skip? port #\!)) #f)
        ((next-is? port char-alphabetic?) (push-back! port (character #\!)) #f)
        (else (skip-line port) #t)))

(define (skip-block-comment port depth)
  (when (> depth 0)
    (let ((next (read-port! port)))
      (skip-block-comment
       port
       (cond ((= next end-of-file) (fail-at-end) 0)
             ((and (= next (character #\|)) (skip? port #\#)) (- depth 1))
             ((and (= next (character #\#)) (skip? port #\|)) (+ depth 1))
             (else depth))))))

;;; Strings

(define (read-string port)
  (string-buffer-clear! token)
  (read-quoted! port #\")
  (buffer->string token))

(define (read-quoted! port closing)
  (let ((next (read-port! port)))
    (cond ((= next end-of-file) (fail-at-end) (unspecific))
          ((= next (character closing)) (unspecific))
          (else
           (if (= next (character #\\))
               (read-escape! port)
               (add-to-token! (character-value next)))
           (unless (failed?)
             (read-quoted! port closing))))))

(define (add-to-token! char)
  (when (> (string-buffer-length token) (heap-limit))
    (fail-for-memory))
  (string-buffer-add-char! token char))

(define (read-escape! port)
  (define (add-code! code) (add-to-token! (ascii->char code)))
  (if (and (next-is? port octal-digit?) (setting? "c-escapes?"))
      (add-code! (read-digits port 8 3))
      (let ((next (read-port! port)))
        (unless (or (= next end-of-file) (= next (character #\newline)))
          (match (character-value next)
            (#\a (add-code! 7))
            (#\b (add-code! 8))
            (#\e (add-code! 27))
            (#\n (add-to-token! #\newline))
            (#\r (add-to-token! #\return))
            (#\t (add-to-token! #\tab))
            (#\0 (add-code! (read-digits port 8 3)))
            (char (add-to-token! char)))))))

(define (octal-digit? char) (< (option-value-or (digit-value char) 8) 8))

(define (read-digits port radix most)
  (define (digit char) (option-value-or (digit-value char) radix))
  (do ((count 0 (+ count 1))
       (total 0 (+ (* total radix) (digit (character-value (read-port! port))))))
      ((or (= count most) (not (next-is? port (lambda (char) (< (digit char) radix)))))
       total)))

;;; Symbols and numbers

(define (delimiter? char)
  (case char
    ((#\( #\) #\[ #\] #\" #\;) #t)
    (else (char-whitespace? char))))

(define (continues-token? port)
  (and (not (failed?))
       (next-is? port (lambda (char) (not (delimiter? char))))))

(define (read-plain-token! port first)
  (string-buffer-clear! token)
  (add-to-token! first)
  (while (continues-token? port)
    (add-to-token! (character-value (read-port! port))))
  (token-text))

;;; What stands between bars keeps its case, and makes the token a symbol.  So does a
;;; character after a backslash, in a dialect that has C's escapes.

(define (read-atom port first)
  (let ((fold? (not (setting? "case-sensitive?")))
        (escaped? #f))
    (define (add! char)
      (match char
        (#\| (set! escaped? #t) (read-quoted! port #\|))
        (#\\ (guard (setting? "c-escapes?")) (set! escaped? #t) (read-escape! port))
        (_ (add-to-token! (if fold? (char-downcase char) char)))))
    (string-buffer-clear! token)
    (add! first)
    (while (continues-token? port)
      (add! (character-value (read-port! port))))
    (cond ((and (char=? first #\:) (setting? "keywords?")) (datum (token->keyword)))
          (escaped? (datum (token->symbol port)))
          (else (parse-atom port (token-text))))))

(define (token->symbol port)
  (if (embedded-port? port) (intern (token-text)) (intern-public (token-text))))

(define (token->keyword)
  (let* ((name (string-copy (token-text) 1))
         (keyword (symbol->keyword (intern name))))
    (deallocate name)
    keyword))

(define (parse-atom port text)
  (if (string=? text ".")
      (dot)
      (let ((number (if (char-alphabetic? (string-ref text 0)) false (text->number text 10))))
        (datum (if (true? number) number (token->symbol port))))))

;;; What follows a sharp sign

(define (read-sharp port)
  (cond ((skip? port #\() (let ((items (read-list port #\))))
                            (if (list? items) (list->vector items) (fail "dot in a vector"))))
        ((skip? port #\\) (read-character port))
        ((and (setting? "read-directives?")
              (next-is? port (lambda (char) (or (char=? char #\.) (char-numeric? char)))))
         (read-directive port))
        (else (parse-sharp-token (read-plain-token! port #\#)))))

(define (parse-sharp-token text)
  (cond ((string-ci=? text "#t") true)
        ((string-ci=? text "#f") false)
        ((string-ci=? text "#!optional") optional-marker)
        ((string-ci=? text "#!rest") rest-marker)
        ((string-ci=? text "#!default") default-object)
        ((string-ci=? text (string-text (system-value "unspecified-syntax"))) unspecified)
        (else (let ((number (text->number text 10)))
                (if (true? number) number (fail "unknown syntax" (text->string text)))))))

(define (read-character port)
  (let ((first (read-port! port)))
    (cond ((= first end-of-file) (fail-at-end))
          ((and (char-alphabetic? (character-value first)) (continues-token? port))
           (match (name->char (read-plain-token! port (character-value first)))
             ((some char) (character char))
             ((none) (fail "unknown character name" (buffer->string token)))))
          ((and (octal-digit? (character-value first))
                (next-is? port octal-digit?)
                (setting? "c-escapes?"))
           (push-back! port first)
           (character (ascii->char (read-digits port 8 3))))
          (else first))))

;;; #.datum, #n=datum and #n# become records, for the dialect to act on.

(define (read-directive port)
  (define (directive type fields)
    (list->object (enum kind record) (cons (intern type) fields)))
  (if (skip? port #\.)
      (directive "read-evaluation" (list (read-required port)))
      (let ((label (fixnum (read-digits port 10 15))))
        (cond ((skip? port #\=) (directive "read-label" (list label (read-required port))))
              ((skip? port #\#) (directive "read-reference" (list label)))
              (else (fail "a label must end in = or #" label))))))
