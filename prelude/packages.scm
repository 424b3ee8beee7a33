;;; The built-in structures of the language.
;;;
;;; The compiler itself provides %primitives (special forms and Pre-Scheme's procedures) and
;;; %host (Scheme's). A name that starts with % is visible only in the prelude. A plain program
;;; sees prescheme, structure-refs and each structure whose name starts with ps-.

(define-structure prescheme
  (export if begin lambda letrec quote set! define
          define-syntax let-syntax letrec-syntax syntax-rules
          and or cond case do let let* quasiquote goto external
          define-enumeration define-external-enumeration enum
          name->enumerand enumerand->name errors
          not eq? + - * = < > <= >= abs expt quotient remainder min max
          char=? char<? ascii->char char->ascii
          bitwise-and bitwise-ior bitwise-xor bitwise-not
          shift-left arithmetic-shift-right logical-shift-right
          make-vector vector-length vector-ref vector-set!
          make-string string-length string-ref string-set!
          deallocate null-pointer null-pointer?
          values call-with-values unspecific error error-string
          current-input-port current-output-port current-error-port
          open-input-file open-output-file close-input-port close-output-port
          read-char peek-char read-integer
          write-char newline write-string write-integer force-output)
  (open %primitives %syntax enumerated %external-enumerations %errors))

(define-structure ps-memory
  (export allocate-memory deallocate-memory
          unsigned-byte-ref unsigned-byte-set! word-ref word-set! flonum-ref flonum-set!
          address? null-address null-address? address+ address- address-difference
          address= address< address<= address> address>= address->integer integer->address
          copy-memory! memory-equal? char-pointer->string char-pointer->nul-terminated-string
          read-block write-block)
  (open %primitives)
  (begin (define null-address (integer->address 0))))

(define-structures
  ((ps-flonums (export fl+ fl- fl* fl/ fl= fl< fl> fl<= fl>=))
   (ps-unsigned-integers
    (export un+ un- un* unquotient unremainder un= un< un> un<= un>=
            unsigned->integer integer->unsigned))
   (ps-receive (export receive))
   (ps-record-types (export define-record-type))
   (structure-refs (export structure-ref))
   (ps-data-types (export define-data-type match))
   (ps-structs
    (export define-struct zero-of deref pointer-to pointer+ pointer-difference pointer<?
            let-storage size-of cast define-volatile))
   (ps-display (export display))
   (ps-c-import (export c-import))
   (ps-numbers
    (export / exact inexact modulo sqrt exp log sin cos tan asin acos atan
            floor ceiling truncate round))
   (ps-syntax
    (export the c-include when unless let-values let*-values letrec* define-values
            include include-string cond-expand syntax-error))
   (ps-sized
    (export u8vector make-u8vector u8vector-length u8vector-ref u8vector-set!
            u8-ref u8-set!
            s8vector make-s8vector s8vector-length s8vector-ref s8vector-set!
            s8-ref s8-set!
            u16vector make-u16vector u16vector-length u16vector-ref u16vector-set!
            u16-ref u16-set!
            s16vector make-s16vector s16vector-length s16vector-ref s16vector-set!
            s16-ref s16-set!
            u32vector make-u32vector u32vector-length u32vector-ref u32vector-set!
            u32-ref u32-set!
            s32vector make-s32vector s32vector-length s32vector-ref s32vector-set!
            s32-ref s32-set!
            u64vector make-u64vector u64vector-length u64vector-ref u64vector-set!
            u64-ref u64-set!
            s64vector make-s64vector s64vector-length s64vector-ref s64vector-set!
            s64-ref s64-set!
            f32vector make-f32vector f32vector-length f32vector-ref f32vector-set!
            f32-ref f32-set!
            f64vector make-f64vector f64vector-length f64vector-ref f64vector-set!
            f64-ref f64-set!
            string->address))
   (%configuration (export define-syntax syntax-rules)))
  (open %primitives %syntax %sized-vectors))

;; The syntax that Scheme and Pre-Scheme share.
(define-structure %syntax
  (export define lambda if set! quote begin letrec letrec*
          define-syntax let-syntax letrec-syntax syntax-rules
          let let* and or cond case do when unless quasiquote
          receive let-values let*-values)
  (open %primitives %quasiquote)
  (files (syntax derived)))

(define-structure %quasiquote (export quasiquote)
  (open (subset %primitives (define-syntax syntax-rules quote))
        (subset %host (cons list append list->vector)))
  (files (syntax quasiquote)))

(define-structure enumerated
  (export define-enumeration enum name->enumerand enumerand->name components)
  (open %primitives %syntax)
  (files (syntax enumerations)))

(define-structure %external-enumerations (export define-external-enumeration)
  (open %primitives)
  (files (syntax external-enumerations)))

;; Written out, since nearly every program uses it and this needs no transformer to run.
(define-structure %errors (export errors)
  (open %primitives)
  (begin
    (define errors/parse-error (external "EDOM" integer))
    (define errors/file-not-found (external "ENOENT" integer))
    (define errors/out-of-memory (external "ENOMEM" integer))
    (define errors/invalid-port (external "EBADF" integer))
    (define-syntax errors
      (%enumerands #f
                   (no-errors 0)
                   (parse-error errors/parse-error)
                   (file-not-found errors/file-not-found)
                   (out-of-memory errors/out-of-memory)
                   (invalid-port errors/invalid-port)))))

(define-structure %r7rs-forms
  (export read-char peek-char write-char write-string write-u8 write flush-output-port
          make-vector make-string)
  (open %primitives %syntax %spelling (with-prefix %primitives ps:))
  (files (syntax r7rs-forms)))

(define-structure %sized-vectors
  (export u8vector s8vector u16vector s16vector u32vector s32vector u64vector s64vector
          f32vector f64vector)
  (open %primitives %syntax)
  (files (syntax sized-vectors)))
