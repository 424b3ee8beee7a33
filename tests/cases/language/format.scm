; Each directive of `format`, to a port and to a buffer. Nothing shown depends on the size of a word.
(define (everything to zero)
  (define (v n) (+ n zero))
  (define (f x) (* x (inexact (v 1))))
  (format to "")
  (format to "plain~~ ~a ~a ~a ~a ~a ~a ~A~%" (v -12) (integer->unsigned (v 7)) (f 2.5) #\c #t "text"
          (subslice (string->slice "a slice") 2 7))
  (format to "~s ~s ~s ~s ~s ~s ~s~%" (v 1) (f 1e21) #\a #\newline #f "q\"\n" (string->slice "s\\"))
  (format to "[~6a] [~6@a] [~6,,,'.a] [~1a] [~3a] [~4@a] [~6a] [~4a] [~6@s] [~5s]~%"
          "ab" "ab" "ab" "wide" #\x #t (f -0.5) (v 12) "ab" #\b)
  (format to "~d ~x ~o ~b ~X ~d ~b~%" (v 0) (v 48879) (v 8) (v 5) (v -255) (v -1) (v 0))
  (format to "[~6d] [~6,'0x] [~2d] [~8,'0b] [~4,'*o] [~4,'0d] [~3,',d]~%"
          (v -42) (v 255) (v 12345) (v 5) (integer->unsigned (v 9)) (v -5) (v 1))
  (format to "[~8,3f] [~,3f] [~8,3,,,'0f] [~,0f] [~,1f] [~,2f] [~2,1f] [~,20f]~%"
          (f 3.14159) (f -3.14159) (f 3.14159) (f 2.5) (f 0.25) (f 9.999) (f 123.0) (f 0.1))
  (format to "[~f] [~f] [~f] [~f] [~4f] [~6f] [~4f] [~2f] [~5f]~%"
          (f 0.1) (f 1e-7) (f 1e21) (f -0.0) (f 3.14159) (f 1.5) (f 1.999) (f 123.456) (f 1.10001))
  (format to "[~8,2f] [~,0f] [~3f] [~8a]~%" (/ (f 1.0) 0.0) (/ (f -1.0) 0.0) (/ (f 0.0) 0.0) (f 1e-7)))

(define (longest number-text) (string-length number-text))

(define (text-of write)
  (let ((buffer (make-string-buffer)))
    (write buffer)
    (string-buffer-view buffer)))

(define size (cond-expand (word-size-32 32) (else 64)))
(define early (string-copy (text-of (lambda (buffer) (everything buffer 0)))))

(define *count* 0)
(define (next!)
  (set! *count* (+ *count* 1))
  (format #t "(~d)" *count*)
  *count*)

(define (show-pair a b) (format #t "<~a ~s>" a b))

(define (main argc argv)
  (let* ((zero (- argc 1))
         (least (shift-left (+ zero 1) (- size 1)))
         (later (text-of (lambda (buffer) (everything buffer zero)))))
    (everything (current-output-port) zero)
    (format #t "~a ~a~%" (string=? early later) (string-length later))
    (format #t "~a ~a ~a~%"
            (- (longest (text-of (lambda (to) (format to "~b" least)))) size)
            (- (longest (text-of (lambda (to) (format to "~b" (integer->unsigned (- zero 1)))))) size)
            (string=? (text-of (lambda (to) (format to "~d" least))) (number->string least)))
    ;; The operands that act come first, and all before the text.
    (format #t "~a ~a ~a~%" *count* (next!) (next!))
    (show-pair 1 "one")
    (show-pair #\2 2.0)
    (let ((buffer (make-string-buffer))
          (put-text 5))
      (format buffer "a\x0;b~a" put-text)
      (format #t " ~d~%" (string-buffer-length buffer)))))
