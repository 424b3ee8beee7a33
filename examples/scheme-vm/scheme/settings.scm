;;; Settings that the reader, the printer and the compiler consult, and that a dialect
;;; may change.

(define case-sensitive? #f)
(define keywords? #f)                   ; :name
(define read-directives? #f)            ; #. #n= #n#
(define unit-syntax? #f)                ; #u
(define write-bars? #f)                 ; |Name|
(define empty-list-is-false? #f)
(define unspecified-text "#<unspecified>")
(define opaque-brackets "<>")           ; as in #<port>
