; Externals are pasted as written, whatever they are.
; compiled only: it calls C
(c-include "<ctype.h>" "<limits.h>" "<stdio.h>" "<stdlib.h>" "<string.h>")

(define (show x) (display x) (newline))
(define upper (external "toupper" (=> (int) int)))
(define compare (external "strcmp" (=> ((^ char) (^ char)) integer)))
(define magnitude (external "labs" (=> (integer) integer)))
(define find (external "(char *)memchr" (=> ((^ char) int integer) (^ char))))
(define bits (external "CHAR_BIT" integer))
(define word-bytes (external "((long)sizeof(long))" integer))
(define standard-output (external "stdout" output-port))

(define operations (make-vector 2 magnitude))
(vector-set! operations 0 upper)
(define *limit* bits)

(define (main argc argv)
  (show (upper (+ argc 96)))
  (show (< (compare "apple" "pear") 0))
  (show (find "key=value" 61 9))
  (set! *limit* (+ *limit* argc))
  (show *limit*)
  (show (>= word-bytes 4))
  (do ((i 0 (+ i argc))) ((= i 2)) (show ((vector-ref operations i) 98)))
  (write-string "one " standard-output)
  ((external "printf" (=> ((^ char) integer float) int)) "%ld %.1f " 2 3.0)
  (show "four")
  0)

; not on windows: it prints a word with %ld
