;;; The parts of R7RS's standard libraries that need no garbage collector.

(define-library (scheme base)
  (export and begin case cond cond-expand define define-record-type define-syntax define-values
          do if include lambda let let* let*-values let-syntax let-values letrec letrec*
          letrec-syntax or quasiquote quote set! syntax-error syntax-rules unless when
          else => ... _ unquote unquote-splicing
          * + - / < <= = > >= abs ceiling even? exact exact-integer-sqrt expt floor floor/
          floor-quotient floor-remainder gcd inexact lcm max min modulo negative?
          number->string odd? positive? quotient remainder round square string->number truncate
          truncate/ truncate-quotient truncate-remainder zero?
          boolean=? eq? eqv? not values call-with-values error
          char->integer integer->char char<=? char<? char=? char>=? char>?
          make-string string-append string-copy string-copy! string-fill! string-for-each
          string-length string-map string-ref string-set! substring
          string<=? string<? string=? string>=? string>?
          make-vector vector-copy! vector-fill! vector-length vector-ref vector-set!
          (rename u8vector bytevector)
          (rename make-u8vector make-bytevector)
          (rename u8vector-length bytevector-length)
          (rename u8vector-ref bytevector-u8-ref)
          (rename u8vector-set! bytevector-u8-set!)
          current-error-port current-input-port current-output-port
          close-input-port close-output-port newline peek-char read-char read-line
          write-char write-string write-u8 flush-output-port)
  (import (%r7rs-forms) (prescheme)))

(define-library (scheme char)
  (export char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase
          char-foldcase char-lower-case? char-numeric? char-upcase char-upper-case?
          char-whitespace? digit-value string-ci<=? string-ci<? string-ci=? string-ci>=?
          string-ci>? string-downcase string-foldcase string-upcase)
  (import (prescheme)))

(define-library (scheme inexact)
  (export acos asin atan cos exp finite? infinite? log nan? sin sqrt tan)
  (import (prescheme)))

(define-library (scheme write)
  (export display write (rename write write-shared) (rename write write-simple))
  (import (%r7rs-forms) (prescheme)))
