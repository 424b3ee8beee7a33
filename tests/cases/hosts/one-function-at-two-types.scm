; warning 3: two types
(define negate (external "negate" (=> (integer) integer)))
(define negate-bits (external "negate" (=> (unsigned-integer) integer)))
(define (main) (display (+ (negate 1) (negate-bits (integer->unsigned 2)))) 0)

; not on windows: its C takes `long` for a word
