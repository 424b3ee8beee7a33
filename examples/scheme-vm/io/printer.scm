;;; The printer: data to text.

(define-data-type style
  (displayed)
  (written))

;;; A list shows at most BREADTH items, and lists nest at most DEPTH deep.

(define (print-value value port style breadth depth)
  (define (print-items items depth)
    (put-char! port #\()
    (let loop ((items items) (count 0))
      (fail-on-break)
      (unless (or (null? items) (failed?))
        (when (> count 0)
          (put-char! port #\space))
        (cond ((not (pair? items))
               (put-text! port ". ")
               (print items depth))
              ((>= count breadth)
               (put-text! port "..."))
              (else
               (print (car items) depth)
               (loop (cdr items) (+ count 1))))))
    (put-char! port #\))
    true)
  (define (print value depth)
    (cond ((not (or (pair? value) (vector? value))) (print-atom value port style))
          ((<= depth 0) (put-text! port "(...)"))
          (else
           (when (vector? value)
             (put-char! port #\#))
           (nested-value
            (lambda () (print-items (if (vector? value) (vector->list value) value) (- depth 1))))
           (unspecific))))
  (print value depth))

(define (print-atom value port style)
  (cond ((number? value) (put-text! port (number->text value 10)))
        ((symbol? value) (print-symbol value port style))
        ((string? value) (match style
                           ((displayed) (put-string! port value put-char!))
                           ((written) (put-quoted! port value #\"))))
        ((char? value) (match style
                         ((displayed) (put-char! port (character-value value)))
                         ((written) (write-character (character-value value) port))))
        ((keyword? value)
         (put-char! port #\:)
         (print-symbol (keyword-symbol value) port style))
        ((alias? value) (print-symbol (identifier->symbol value) port style))
        ((closure? value) (put-opaque! port "procedure" (code-name (closure-code value))))
        ((primitive? value) (put-opaque! port "procedure" (intern (primitive-name value))))
        ((record? value) (put-opaque! port (symbol-text (record-type value)) false))
        ((port? value) (put-opaque! port "port" (port-name value)))
        ((environment? value) (put-opaque! port "environment" false))
        ((macro? value) (put-opaque! port "macro" false))
        ((object? value) (put-opaque! port "internal" false))
        (else (put-text! port (constant-text value)))))

(define (constant-text value)
  (cond ((= value true) "#t")
        ((= value false) "#f")
        ((= value empty-list) "()")
        ((= value end-of-file) "#<eof>")
        ((= value default-object) "#!default")
        ((= value optional-marker) "#!optional")
        ((= value rest-marker) "#!rest")
        ((= value unspecified) (string-text (system-value "unspecified-text")))
        (else "#<unassigned>")))

(define (put-opaque! port type name)
  (let ((brackets (system-value "opaque-brackets")))
    (put-char! port #\#)
    (put-char! port (string-char brackets 0))
    (put-text! port type)
    (when (true? name)
      (put-char! port #\space)
      (print-atom name port (displayed)))
    (put-char! port (string-char brackets 1))))

(define (put-string! port string put!)
  (do ((i 0 (+ i 1)))
      ((= i (string-size string)) (unspecific))
    (put! port (string-char string i))))

(define (put-quoted! port string quote-mark)
  (put-char! port quote-mark)
  (put-string! port string
               (lambda (port char)
                 (when (or (char=? char quote-mark) (char=? char #\\))
                   (put-char! port #\\))
                 (case char
                   ((#\newline) (put-text! port "\\n"))
                   ((#\tab) (put-text! port "\\t"))
                   ((#\return) (put-text! port "\\r"))
                   (else (put-char! port char)))))
  (put-char! port quote-mark))

(define (write-character char port)
  (put-text! port "#\\")
  (match (char->name char)
    ((some name) (put-text! port name))
    ((none) (put-char! port char))))

(define (print-symbol symbol port style)
  (if (and (eq? style (written))
           (needs-bars? (symbol-text symbol))
           (setting? "write-bars?"))
      (put-quoted! port (symbol-name symbol) #\|)
      (put-text! port (symbol-text symbol))))

;;; Whether the reader would take the bare name for something else.

(define (needs-bars? name)
  (or (string=? name "")
      (string=? name ".")
      (case (string-ref name 0)
        ((#\# #\: #\' #\` #\,) #t)
        (else (true? (text->number name 10))))
      (some? (string-index name
                           (lambda (char)
                             (or (delimiter? char) (char-upper-case? char) (char=? char #\|)))))))
