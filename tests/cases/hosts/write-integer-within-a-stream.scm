; compiled only: it calls C
; Writing a number changes no byte of a stream beyond its digits.
(define open-memstream (external "open_memstream" (=> ((^ (^ char)) (^ unsigned-integer)) output-port)))
(define seek (external "fseek" (=> (output-port integer int) int)))
(define (main)
  (let* ((text (make-vector 1 "")) (size (make-vector 1 (integer->unsigned 0)))
         (port (open-memstream text size)))
    (write-string "abcdefghijklmnopqrstuvwxyz0123456789" port)
    (seek port 0 0)
    (write-integer 7 port)
    (seek port 36 0)
    (close-output-port port)
    (write-block (current-output-port) (string->address (vector-ref text 0)) 36)
    (newline)
    0))

; not on windows: there is no `open_memstream`
