;;; Numbers to and from text.  Each line of input is read as an integer and as a
;;; flonum, and written back.
; 64-bit only: the input holds the limits of a 64-bit word

(define (show-new string) (display string) (display " ") (deallocate string))

(define (show-parsed option convert)
  (match option
    ((some n) (show-new (convert n)))
    ((none) (display "none "))))

(define at-top-level
  (string-append (number->string -255 16) "/" (flonum->string (/ 2.0 3.0))))

(define (main)
  (display at-top-level) (display " ")
  (show-parsed (string->number "-Zz" 36) (lambda (n) (number->string n 2)))
  (show-parsed (string->number "12" 2) (lambda (n) (number->string n)))
  (newline)
  (let loop ()
    (receive (line eof? status) (read-line (current-input-port))
      (unless eof?
        (show-parsed (string->number line) (lambda (n) (number->string n)))
        (show-parsed (string->flonum line) flonum->string)
        (newline)
        (deallocate line)
        (loop))))
  0)

; not on 32-bit: it prints numbers that need 64 bits
