; compiled only: it calls C
; A name from C or POSIX gets its header, and the header takes none of the program's names.
(define-record-type flock :flock (make-flock st-mtime) (st-mtime integer birds))
(define (link n) (if (< n 2) n (+ (link (- n 1)) (link (- n 2)))))
(define (show n) (display n) (newline))

(define (main)
  (show ((external "close" (=> (integer) integer)) -1))
  (show ((external "open" (=> ((^ char) int) integer)) "absent" (external "O_RDONLY" int)))
  (show ((external "wcwidth" (=> (int) integer)) 65))
  (show ((external "htons" (=> (integer) integer)) 257))
  (show (> ((external "time" (=> (address) integer)) null-address) 0))
  (show (birds (make-flock (link 10))))
  0)

; not on wasi windows: it uses the sockets of POSIX
