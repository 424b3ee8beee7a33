;;; Settings that the reader, the printer and the compiler consult, and that a dialect
;;; may change.

(define case-sensitive? #f)
(define keywords? #f)                   ; :name
(define read-directives? #f)            ; #. #n= #n#
(define c-escapes? #f)                  ; "\7" #\007 one\.two
(define unspecified-syntax "")          ; such as "#u"
(define write-bars? #f)                 ; |Name|
(define empty-list-is-false? #f)
(define late-macros? #f)                ; an operator that is not yet defined may be a macro
(define operator-first? #f)             ; it is evaluated before the operands
(define unspecified-text "#<unspecified>")
(define opaque-brackets "<>")           ; as in #<port>
