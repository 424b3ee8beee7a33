; compiled only: it calls C
; A cycle of gotos through pointers that C also sees, and callbacks whose C types are narrower.
(define (show n) (display n) (newline) (unspecific))

(define choose (external "choose" (=> (integer (=> (integer) integer)) (=> (integer) integer))))
(define call-narrow (external "call_narrow" (=> ((=> (int f32) s8)) integer)))
(define qsort (external "qsort" (=> ((^ integer) integer integer (=> ((^ integer) (^ integer)) int)) unit)))
(define word-bytes (external "sizeof(long)" integer))

(define (count-down n)
  (goto (choose n count-down) (- n 1)))

(define (main)
  (show (count-down 5000000))
  (show (call-narrow (lambda (n x) (+ n (exact x)))))
  (let ((numbers '#(3 -1 2)))
    (qsort numbers 3 word-bytes (lambda (a b) (- (vector-ref a 0) (vector-ref b 0))))
    (show (vector-ref numbers 0))
    (show (vector-ref numbers 2)))
  0)

; not on windows: its C takes `long` for a word
