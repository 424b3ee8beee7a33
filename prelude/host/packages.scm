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
  (open %syntax %host %host-traversal %host-control %host-files %host-numbers %host-output))

; What a transformer sees unless its package opens something else of the same name.
(define-structure %for-syntax
  (compound-interface (interface-of scheme) (interface-of bitwise) (interface-of %host-r7rs)
                      (export shift-left arithmetic-shift-right logical-shift-right))
  (open scheme bitwise %host-r7rs %host-shifts))

; What the top level of a program sees behind Pre-Scheme and the library.
(define-structure %top-level (interface-of %for-syntax)
  (open %word-shift %for-syntax))

(define-structure %as-procedures
  (export number->string string->number string-append string-copy string-copy! string-fill!
          vector-copy! vector-fill! make-vector make-string
          read-line read-char peek-char write-char write-string write-u8 write flush-output-port
          u8vector s8vector u16vector s16vector u32vector s32vector u64vector s64vector
          f32vector f64vector)
  (open %for-syntax
        (with-prefix %host host:)
        (with-prefix %r7rs-forms ps:) (with-prefix %primitives ps:) (with-prefix ps-strings ps:)
        (with-prefix ps-vectors ps:) (with-prefix ps-number-text ps:) (with-prefix ps-system ps:))
  (files as-procedures))

(define-structure %word-shift (export arithmetic-shift)
  (open prescheme)
  (begin
    (define (arithmetic-shift n count)
      (if (< count 0) (arithmetic-shift-right n (- count)) (shift-left n count)))))

(define-structure %host-shifts (export shift-left arithmetic-shift-right logical-shift-right)
  (open %syntax %host)
  (begin
    (define shift-left arithmetic-shift)
    (define (arithmetic-shift-right n count) (arithmetic-shift n (- count)))
    (define (logical-shift-right n count)
      (arithmetic-shift-right (modulo n (expt 2 (%word-bits))) count))))

(define-structure %host-r7rs
  (export exact-integer? symbol=? make-list list-copy list-set! vector-copy vector-append
          vector-map vector-for-each vector->string string->vector (case-lambda :syntax))
  (open scheme srfi-1)
  (files r7rs))

(define-structure %host-output (export write display set-disclose!)
  (open %syntax %host)
  (files output))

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
  (open %syntax %host %host-traversal %host-output)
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

(define-structures
  ((records (export make-record record record? record-type record-length record-ref record-set!))
   (record-types
    (export make-record-type record-type? record-type-name record-type-field-names
            record-constructor record-predicate record-accessor record-modifier
            define-record-discloser))
   (define-record-types (export (define-record-type :syntax) define-record-discloser))
   (srfi-9 (export (define-record-type :syntax))))
  (open %syntax %host %host-traversal %host-output)
  (files records))

(define-structure srfi-23 (export error)
  (open %host))

(define-structure tables
  (export make-table make-symbol-table make-string-table make-integer-table make-datum-table
          make-table-maker make-table-immutable! table? table-size table-ref table-set! table-walk
          table->entry-list default-hash-function string-hash symbol-hash number-hash datum-hash
          table-string-hash table-symbol-hash)
  (open scheme srfi-9 (subset %host (%hash)))
  (files tables))

(define-structure sort (export sort-list sort-list!)
  (open scheme)
  (files sort))

(define-structure extended-ports
  (export make-string-input-port make-string-output-port string-output-port-output
          call-with-string-output-port limit-output
          make-tracking-output-port current-row current-column fresh-line)
  (open %syntax %host)
  (files ports))

(define-structure formats (export format)
  (open scheme extended-ports)
  (files formats))

(define-structure pp (export p pretty-print)
  (open scheme extended-ports)
  (files pretty-print))

(define-structure big-util
  (export concatenate-symbol error atom? null-list? neq? n= identity no-op memq? first any any?
          every? filter filter! filter-map partition-list partition-list! remove-duplicates delq
          delq! delete reverse! string->immutable-string)
  (open scheme srfi-1 extended-ports)
  (files big-util))

(define-structure big-scheme
  (compound-interface
   (interface-of ascii) (interface-of bitwise) (interface-of tables) (interface-of enumerated)
   (interface-of extended-ports) (interface-of big-util) (interface-of destructuring)
   (interface-of receiving) (interface-of formats) (interface-of pp) (interface-of sort))
  (open ascii bitwise tables enumerated extended-ports big-util destructuring receiving formats pp
        sort))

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
