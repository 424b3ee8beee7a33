; The target's word, and how Scheme 48 divides one. `--word-size` chooses it.

(define bits-per-byte 8)
(define bits-per-cell (%word-bits))
(define bytes-per-cell (quotient bits-per-cell bits-per-byte))
(define log-bytes-per-cell (bit-count (- bytes-per-cell 1)))
(define addressing-units-per-cell bytes-per-cell)

(define tag-field-width 2)
(define unused-field-width log-bytes-per-cell)
(define data-field-width (- bits-per-cell tag-field-width))
(define immediate-type-field-width (- bits-per-byte tag-field-width))

(define pre-scheme-integer-size bits-per-cell)
(define c-useful-bits-per-word bits-per-cell)
(define s48-useful-bits-per-word data-field-width)
