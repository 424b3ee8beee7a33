; The structures that macro transformers open. They are Scheme, not Pre-Scheme.
;
; Most of `scheme` is native, in `%host`. The rest is split into small packages, each of which
; is loaded only when one of its names is used.

(define-structure scheme
  (export
   ((define lambda if set! quote begin letrec letrec* define-syntax let-syntax letrec-syntax
     syntax-rules let let* and or cond case do quasiquote when unless delay)
    :syntax)
   eq? eqv? equal? not boolean? procedure? error
   ; Numbers.
   number? complex? real? rational? integer? exact? inexact? = < > <= >= zero? positive?
   negative? odd? even? max min + * - / abs quotient remainder modulo gcd lcm numerator
   denominator floor ceiling truncate round rationalize exp log sin cos tan asin acos atan sqrt
   expt make-rectangular make-polar real-part imag-part magnitude angle exact->inexact
   inexact->exact number->string string->number
   ; Lists and symbols.
   pair? cons car cdr set-car! set-cdr! caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr
   cddar cdddr caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr cdaaar cdaadr cdadar
   cdaddr cddaar cddadr cdddar cddddr null? list? list length append reverse list-tail list-ref
   memq memv member assq assv assoc symbol? symbol->string string->symbol
   ; Characters and strings.
   char? char=? char<? char>? char<=? char>=? char-ci=? char-ci<? char-ci>? char-ci<=?
   char-ci>=? char-alphabetic? char-numeric? char-whitespace? char-upper-case? char-lower-case?
   char->integer integer->char char-upcase char-downcase string? make-string string
   string-length string-ref string-set! string=? string<? string>? string<=? string>=?
   string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=? substring string-append
   string->list list->string string-copy string-fill!
   ; Vectors.
   vector? make-vector vector vector-length vector-ref vector-set! vector->list list->vector
   vector-fill!
   ; Control.
   apply map for-each force call-with-current-continuation call/cc values call-with-values
   dynamic-wind eval scheme-report-environment null-environment interaction-environment
   ; Input and output.
   call-with-input-file call-with-output-file input-port? output-port? current-input-port
   current-output-port with-input-from-file with-output-to-file open-input-file
   open-output-file close-input-port close-output-port read read-char peek-char eof-object?
   char-ready? write display newline write-char load)
  (open %syntax %host %host-traversal %host-control %host-files %host-numbers))

(define-structure %host-traversal (export map for-each member assoc)
  (open %syntax %host)
  (files traversal))

(define-structure %host-control
  (export (delay :syntax) force call-with-current-continuation call/cc dynamic-wind)
  (open %syntax %host)
  (files control))

(define-structure %host-files
  (export call-with-input-file call-with-output-file with-input-from-file with-output-to-file
          load eval scheme-report-environment null-environment interaction-environment)
  (open %syntax %host %host-control)
  (files files))

(define-structure %host-numbers
  (export rationalize make-rectangular make-polar real-part imag-part angle)
  (open %syntax %host)
  (files numbers))

(define-structure destructuring (export (destructure :syntax))
  (open %syntax %host)
  (files destructure))

(define-structure signals (export error warn note syntax-error call-error)
  (open %syntax %host %host-traversal)
  (files signals))

(define-structure platform
  (export bits-per-byte bits-per-cell bytes-per-cell log-bytes-per-cell addressing-units-per-cell
          c-useful-bits-per-word s48-useful-bits-per-word pre-scheme-integer-size
          unused-field-width tag-field-width data-field-width immediate-type-field-width)
  (open %syntax %host)
  (files platform))

(define-structure bitwise
  (export arithmetic-shift bit-count bitwise-and bitwise-ior bitwise-not bitwise-xor)
  (open %host))

(define-structure ascii (export ascii->char char->ascii ascii-limit ascii-whitespaces)
  (open %syntax %host)
  (begin
    (define ascii-limit 128)
    (define ascii-whitespaces '(32 10 9 12 13))))

(define-structure receiving (export (receive :syntax))
  (open %syntax))

; The names that it shares with `scheme` have the same bindings, so both can be opened.
(define-structure srfi-1
  (export
   cons list xcons cons* make-list list-tabulate list-copy circular-list iota
   pair? null? proper-list? circular-list? dotted-list? not-pair? null-list? list=
   car cdr caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr
   caadar caaddr cadaar cadadr caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar
   cddddr list-ref first second third fourth fifth sixth seventh eighth ninth tenth car+cdr
   take drop take-right drop-right take! drop-right! split-at split-at! last last-pair
   length length+ append concatenate reverse append! concatenate! reverse! append-reverse
   append-reverse! zip unzip1 unzip2 unzip3 unzip4 unzip5 count
   map for-each fold unfold pair-fold reduce fold-right unfold-right pair-fold-right
   reduce-right append-map append-map! map! pair-for-each filter-map map-in-order
   filter partition remove filter! partition! remove!
   member memq memv find find-tail any every list-index take-while drop-while take-while! span
   break span! break! delete delete-duplicates delete! delete-duplicates!
   assoc assq assv alist-cons alist-copy alist-delete alist-delete!
   lset<= lset= lset-adjoin lset-union lset-union! lset-intersection lset-intersection!
   lset-difference lset-difference! lset-xor lset-xor! lset-diff+intersection
   lset-diff+intersection! set-car! set-cdr!)
  (open %syntax %host %host-traversal)
  (files srfi-1))
