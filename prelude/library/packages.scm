;;; The library. It uses no externals, so it runs at top level and in the
;;; interpreter as well as in C. docs/library.md or docs/language.md describes every name.

(define-structure ps-options
  (export :option none some some? none? option-value-or
          :result ok err ok? err? result-value-or)
  (open prescheme ps-data-types)
  (files options))

(define-structure ps-control
  (export ((let/ec while option-let* result-let* enumerand->string) :syntax))
  (open prescheme %primitives ps-options)
  (files control))

(define-structure ps-arithmetic
  (export zero? positive? negative? even? odd? square gcd lcm exact-integer-sqrt
          floor/ floor-quotient floor-remainder
          truncate/ truncate-quotient truncate-remainder
          nan? infinite? finite? exact->inexact inexact->exact
          boolean=? eqv?)
  (open prescheme %primitives)
  (files arithmetic))

(define-structure ps-characters
  (export char>? char<=? char>=? char->integer integer->char
          char-ci=? char-ci<? char-ci>? char-ci<=? char-ci>=?
          char-alphabetic? char-numeric? char-whitespace?
          char-upper-case? char-lower-case?
          char-upcase char-downcase char-foldcase digit-value)
  (open prescheme %primitives ps-options)
  (files characters))

(define-structure ps-strings
  (export string=? string<? string>? string<=? string>=?
          string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?
          string-prefix? string-suffix? string-index string-contains
          substring string-for-each string-map
          string-upcase string-downcase string-foldcase
          ((string-append string-copy string-copy! string-fill!) :syntax))
  (open prescheme %primitives ps-options ps-characters ps-vectors %storage)
  (files strings))

(define-structures
  ((ps-number-text
    (export ((number->string string->number) :syntax) flonum->string string->flonum))
   (%flonum-text (export for-each-displayed-char for-each-shortest-char for-each-fixed-char)))
  (open prescheme (subset %primitives (%float-text %shortest-digits %fixed-digits %digits->flonum))
        ps-numbers ps-receive ps-data-types ps-syntax ps-bits ps-control
        ps-options ps-arithmetic ps-characters ps-strings %storage)
  (files integer-text flonum-text))

(define-structure ps-vectors
  (export ((vector-fill! vector-copy!) :syntax) vector-sort!)
  (open prescheme ps-receive ps-syntax ps-bits)
  (files vectors sort))

(define-structure ps-flexvectors
  (export :flexvector make-flexvector deallocate-flexvector
          flexvector-length flexvector-empty? flexvector-ref flexvector-set!
          flexvector-add-back! flexvector-remove-back! flexvector-clear!
          flexvector-for-each flexvector-items)
  (open prescheme ps-unsigned-integers ps-record-types ps-syntax ps-vectors %storage)
  (files flexvectors))

(define-structures
  ((ps-slices (export :slice vector->slice string->slice slice-length slice-ref slice-set!
                      subslice slice=? slice-hash slice->string))
   (%slices (export slice-items)))
  (open prescheme %primitives ps-syntax ps-vectors %storage)
  (files slices))

(define-structure ps-string-buffers
  (export :string-buffer make-string-buffer deallocate-string-buffer
          string-buffer-length string-buffer-add-char! string-buffer-add-string!
          string-buffer-clear! string-buffer-view string-buffer->string)
  (open prescheme %primitives ps-syntax ps-characters ps-strings ps-slices %slices %storage)
  (files string-buffers))

(define-structure ps-hash-tables
  (export :hash-table make-hash-table deallocate-hash-table
          hash-table-size hash-table-ref hash-table-set! hash-table-update!
          hash-table-delete! hash-table-clear! hash-table-for-each
          integer-hash string-hash)
  (open prescheme ps-record-types ps-data-types ps-syntax
        ps-options ps-characters ps-vectors %storage)
  (files hash-tables))

(define-structure ps-arenas
  (export :arena make-arena deallocate-arena arena-allocate arena-string-copy arena-clear!)
  (open prescheme ps-memory ps-record-types ps-syntax ps-sized %storage)
  (files arenas))

(define-structure ps-system
  (export (read-line :syntax) exit)
  (open prescheme %primitives ps-receive ps-syntax ps-string-buffers)
  (files lines))

(define-structure ps-bits
  (export bit-count integer-length first-set-bit rotate-left byte-swap wrap
          checked+ checked- checked* multiply-wide
          flonum->bits bits->flonum flonum->f32-bits f32-bits->flonum)
  (open prescheme %primitives ps-receive ps-options)
  (files checked))

(define-structure ps-format (export format)
  (open prescheme %primitives %syntax ps-arithmetic ps-slices ps-string-buffers
        %flonum-text %slices %spelling)
  (files format))

(define-structure %spelling
  (export for-each-spelt-char for-each-quoted-char)
  (open prescheme ps-strings)
  (files spelling))

(define-structure %storage
  (export allocated new-string at-top-level? %copy-text! %try-resize)
  (open prescheme (subset %primitives (%at-top-level? %copy-text! %try-resize)))
  (files storage))
