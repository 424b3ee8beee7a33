;;; Each layout of a data type, made at top level, built at run time, and found in zeroed memory.

(define-struct pair (left integer) (bytes (array u8 3)))

(define-data-type value
  (nil)
  (truth (flag boolean))
  (letter (c char))
  (int (n integer))
  (flo (x float))
  (sink (port output-port)))
(define-data-type colour (red) (green) (blue))
(define-data-type single (only (inner pair) (count integer)))
(define-data-type named (anonymous) (tagged (tag integer) (as integer)))
(define-data-type fault (plain (colour colour)) (wrapped (cause (option value))) (code (n u8)))

(define (show-value v)
  (match v
    ((nil) (display "nil"))
    ((truth flag) (display (if flag "true" "false")))
    ((letter c) (display (char->integer c)) (display (if (char=? c (integer->char 200)) "!" "?")))
    ((int n) (display n))
    ((flo x) (display x))
    ((sink port) (write-string "port" port))))

(define (show-option o)
  (match o ((none) (display "none")) ((some v) (show-value v))))

(define (show r)
  (match r
    ((ok o) (display "ok ") (show-option o))
    ((err (plain c)) (display (match c ((red) "red") ((green) "green") ((blue) "blue"))))
    ((err (wrapped o)) (display "wrapped ") (show-option o))
    ((err (code n)) (display "code ") (display n)))
  (newline))

(define (sample i)
  (case i
    ((0) (ok (none)))
    ((1) (ok (some (nil))))
    ((2) (ok (some (truth #t))))
    ((3) (ok (some (letter (integer->char (+ i 197))))))
    ((4) (ok (some (flo 2.5))))
    ((5) (err (plain (blue))))
    ((6) (err (wrapped (some (int (- i))))))
    ((7) (err (wrapped (some (sink (current-output-port))))))
    (else (err (code (+ i 250))))))

(define count 9)

(define (fill! samples)
  (do ((i 0 (+ i 1))) ((= i count) samples)
    (vector-set! samples i (sample i))))

(define early (fill! (make-vector count (sample 0))))

(define (show-all samples count)
  (do ((i 0 (+ i 1))) ((= i count))
    (show (vector-ref samples i))))

(define *single* (only (make-pair 1) 2))
(define *named* (tagged 3 4))

(define (show-others)
  (match *single* ((only inner count) (display (+ (pair-left inner) count))))
  (match *named* ((anonymous) (display " -")) ((tagged a b) (display " ") (display (* a b))))
  (newline))

(define (main)
  (show-all early count)
  (let ((late (make-vector count (sample 0))))
    (show-all late 1)
    (show-all (fill! late) count)
    (deallocate late))
  (show-others)
  (set! *single* (only (make-pair 10) 20))
  (set! *named* (anonymous))
  (show-others)
  0)
