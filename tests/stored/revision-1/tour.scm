; Uses every part of the runtime once. Its input is a count and a word.
(define-record-type cell :cell (make-cell value) (value integer cell-value))

(define (show value) (display value) (display " "))

(define (arithmetic n)
  (for-each-of show (quotient 100 n) (remainder 100 n) (modulo -100 n) (expt n 3)
               (shift-left n n) (arithmetic-shift-right -1000 n) (logical-shift-right 1000 n)
               (* n n) (- n 9) (exact (sqrt (inexact (* n 10)))))
  (show (expt (integer->unsigned n) (integer->unsigned 2)))
  (show (/ (inexact n) 4.0)))

(define-syntax for-each-of
  (syntax-rules () ((_ visit value ...) (begin (visit value) ...))))

(define-syntax store-and-show
  (syntax-rules ()
    ((_ block (store load value) ...) (begin (begin (store block value) (show (load block))) ...))))

(define (memory n)
  (let ((block (allocate-memory 32)) (text (make-string n)) (numbers (make-vector n 0)))
    (store-and-show block
                    (word-set! word-ref n) (flonum-set! flonum-ref 0.5) (f32-set! f32-ref 1.5)
                    (u8-set! u8-ref -1) (s8-set! s8-ref 255) (u16-set! u16-ref -1)
                    (s16-set! s16-ref 65535) (u32-set! u32-ref n) (s32-set! s32-ref -1)
                    (u64-set! u64-ref n) (s64-set! s64-ref -1))
    (copy-memory! block (address+ block 8) 8)
    (show (memory-equal? block (address+ block 8) 8))
    (string-set! text 0 #\a)
    (show (string=? text "a"))
    (show (+ (string-length text) (vector-ref numbers 1) (cell-value (make-cell n))))
    (deallocate-memory block)))

(define (files in)
  (let ((block (allocate-memory 8)))
    (receive (char eof? status) (peek-char in) (write-char char (current-output-port)))
    (read-char in)
    (receive (count eof? status) (read-block in block 4)
      (receive (out status) (open-output-file "copy")
        (write-block out block count)
        (force-output out)
        (close-output-port out)))
    (receive (copy status) (open-input-file "copy")
      (receive (char eof? status) (read-char copy) (show char))
      (close-input-port copy))
    (show (> (string-length (error-string (enum errors file-not-found))) 0))))

(define steps (make-vector 2 (lambda (n) n)))
(define (step n) (goto (vector-ref steps (if (> n 0) 1 0)) n))
(vector-set! steps 1 (lambda (n) (goto step (- n 1))))

(define (main)
  (receive (n eof? status) (read-integer (current-input-port))
    (when (< n 2) (error "too few" n))
    (arithmetic n)
    (memory n)
    (files (current-input-port))
    (write-integer (step n) (current-output-port))
    (newline)
    0))
