;;; Primitives on pairs, vectors, symbols and records.

(define-primitive "eq?" ((a anything) (b anything)) (boolean (= a b)))
(define-primitive "eqv?" ((a anything) (b anything)) (boolean (eqv? a b)))
(define-primitive "equal?" ((a anything) (b anything)) (boolean (equal? a b)))

(define-predicate "not" (lambda (value) (= value false)))
(define-predicate "procedure?" procedure?)

;;; Pairs and lists

(define-predicate "pair?" pair?)
(define-predicate "null?" null?)
(define-predicate "list?" list?)

(define-primitive "cons" ((a anything) (b anything)) (cons a b))
(define-command "set-car!" ((pair a-pair) (value anything)) (set-car! pair value))
(define-command "set-cdr!" ((pair a-pair) (value anything)) (set-cdr! pair value))

;;; CAR, CDR and their compositions follow the letters of their own names.

(define (follow-path name value)
  (let loop ((i (- (string-length name) 2)) (part value))
    (cond ((= i 0) part)
          ((not (pair? part)) (fail "not a pair" part))
          ((char=? (string-ref name i) #\a) (loop (- i 1) (car part)))
          (else (loop (- i 1) (cdr part))))))

(let define-paths ((path ""))
  (unless (string=? path "")
    (let ((name (string-append "c" path "r")))
      (define-primitive name ((value anything))
        (follow-path name value))))
  (when (< (string-length path) 4)
    (define-paths (string-append "a" path))
    (define-paths (string-append "d" path))))

(define-unchecked-variadic "list" 0 argument-list)

(define-primitive "length" ((items anything))
  (let ((length (list-length items)))
    (if (< length 0) (fail "not a list" items) (fixnum length))))

(define-primitive "reverse" ((items a-list))
  (reverse items))

(define-unchecked-variadic "append" 0
  (lambda ()
    (let loop ((i (- (argument-count) 2))
               (tail (if (= (argument-count) 0) empty-list (argument (- (argument-count) 1)))))
      (cond ((< i 0) tail)
            ((not (list? (argument i))) (fail "not a list" (argument i)))
            ((heap-overrun?) (fail-for-memory))
            (else (loop (- i 1) (reverse-onto! (reverse (argument i)) tail)))))))

(define-primitive "list-tail" ((items anything) (count a-count))
  (let loop ((rest items) (left count))
    (cond ((= left 0) rest)
          ((pair? rest) (loop (cdr rest) (- left 1)))
          (else (fail "index out of range" (fixnum count))))))

;;; Returns the first true value of (TRY tail).  A list with more pairs than the
;;; heap could hold is circular.

(define (search-list try items)
  (let loop ((rest items) (room (heap-limit)))
    (cond ((null? rest) false)
          ((or (not (pair? rest)) (< room 0)) (fail "not a list" items))
          (else (let ((found (try rest)))
                  (if (true? found) found (loop (cdr rest) (- room word-size))))))))

(define (define-searches member-name association-name same?)
  (define-primitive member-name ((key anything) (items anything))
    (search-list (lambda (rest) (if (same? key (car rest)) rest false)) items))
  (define-primitive association-name ((key anything) (items anything))
    (search-list (lambda (rest)
                   (a-pair (car rest) (lambda (entry) (if (same? key (car entry)) entry false))))
                 items)))

(define-searches "memq" "assq" (lambda (a b) (= a b)))
(define-searches "memv" "assv" eqv?)
(define-searches "member" "assoc" equal?)

;;; Vectors

(define-predicate "vector?" vector?)

(define (checked-vector length fill)
  (if-room-for length word-size (lambda () (new-vector length fill))))

(define-primitive "make-vector" ((length a-count) (fill anything unspecified))
  (checked-vector length fill))

(define-unchecked-variadic "vector" 0 (lambda () (arguments->object (enum kind vector))))

(define-primitive "vector-length" ((vector a-vector)) (fixnum (slot-count vector)))
(define-primitive "vector->list" ((vector a-vector)) (vector->list vector))
(define-primitive "list->vector" ((items a-list)) (list->vector items))
(define-command "vector-fill!" ((vector a-vector) (fill anything)) (fill-slots! vector 0 fill))

(define (read-slot object index)
  (if-below index (slot-count object) (lambda () (slot object index))))

(define (write-slot! object index value)
  (if-below index (slot-count object) (lambda () (set-slot! object index value) unspecified)))

(define-primitive "vector-ref" ((vector a-vector) (index a-count))
  (read-slot vector index))

(define-primitive "vector-set!" ((vector a-vector) (index a-count) (value anything))
  (write-slot! vector index value))

;;; The vector keeps its identity, thanks to the collection that follows.

(define-primitive "vector-resize" ((vector a-vector) (length a-count))
  (let ((resized (checked-vector length unspecified)))
    (unless (failed?)
      (copy-memory! (object-contents vector) (object-contents resized)
                    (words (min length (slot-count vector))))
      (request-replacement! vector resized))
    resized))

;;; Symbols and keywords

(define-predicate "symbol?" symbol?)
(define-predicate "keyword?" keyword?)

(define-type a-keyword keyword? "not a keyword" keyword-symbol)

(define-primitive "symbol->string" ((symbol a-symbol)) (text->string (symbol-text symbol)))
(define-primitive "string->symbol" ((text a-text)) (intern-public text))
(define-primitive "string->uninterned-symbol" ((text a-text)) (make-symbol (text->string text)))
(define-primitive "interned-symbols" () (interned-symbols))
(define-primitive "symbol->keyword" ((symbol a-symbol)) (symbol->keyword symbol))
(define-primitive "keyword->symbol" ((symbol a-keyword)) symbol)
(define-primitive "symbol-plist" ((symbol a-symbol)) (symbol-properties symbol))

(define-command "set-symbol-plist!" ((symbol a-symbol) (properties anything))
  (set-symbol-properties! symbol properties))

;;; Records

(define-type a-record record? "not a record")

(define-unchecked-variadic "record" 1
  (lambda () (arguments->object (enum kind record))))

(define-unchecked-variadic "applicable-record" 2
  (lambda () (arguments->object (enum kind applicable))))

(define-primitive "record-type" ((value anything))
  (if (record? value) (record-type value) false))

(define-primitive "record-ref" ((record a-record) (index a-count))
  (read-slot record index))

(define-primitive "record-set!" ((record a-record) (index a-count) (value anything))
  (write-slot! record index value))
