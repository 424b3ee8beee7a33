; Neither the complement of a byte, nor a division that is kept only for its check, draws a warning.
(define bytes (u8vector 1 2))

(define (divide! a n)
  (set! a (unquotient a (integer->unsigned n)))
  (unspecific))

(define (main argc argv)
  (divide! (integer->unsigned 0) argc)
  (display (<= (bitwise-not (vector-ref bytes (- argc 1))) (vector-ref bytes argc)))
  0)
