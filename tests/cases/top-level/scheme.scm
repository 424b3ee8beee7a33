; Scheme at top level, with the names that Pre-Scheme and its library also have.
(import (srfi 1) (tables) (formats))

(define failures '())
(define-syntax expect
  (syntax-rules ()
    ((_ (expression value) ...)
     (begin (unless (equal? expression value) (set! failures (cons 'expression failures))) ...))))

(define (sum . numbers) (apply + numbers))
(define area (case-lambda ((side) (* side side)) ((width height . rest) (* width height))))
(define (classify x) (case x ((a e) 'vowel) (else 'other)))
(define (filled n) (let ((v (make-vector n))) (vector-fill! v 7) v))

(expect
 ((sum) 0) ((sum 1 2 3) 6) ((area 3) 9) ((area 2 5) 10) ((classify 'e) 'vowel)
 ((cond ((assq 'b '((a 1) (b 2))) => cadr) (else 0)) 2)
 ((call/cc (lambda (return) (for-each (lambda (n) (if (> n 1) (return n))) '(1 2 3)))) 2)
 ((force (delay (+ 1 2))) 3)
 ((receive (first . rest) (values 1 2 3) rest) '(2 3))
 (`(1 ,@(map square '(2 3))) '(1 4 9))
 ((vector-map + '#(1 2) (vector 10 20)) '#(11 22))
 ((vector-append (vector-copy '#(1 2 3) 1) (string->vector "a")) '#(2 3 #\a))
 ((arithmetic-shift 1 4) 16) ((arithmetic-shift -16 -2) -4) ((bit-count 7) 3)
 ((apply bitwise-ior '()) 0) ((apply bitwise-ior '(1 2 4)) 7)
 ((some (list 1)) (some (list 1)))
 ; The library's macros, as values.
 ((apply string-append (map number->string '(1 2 3))) "123")
 ((map string->number '("12" "x")) (list (some 12) (none)))
 ((map string-copy '("ab" "cd") '(0 1)) '("ab" "d"))
 ((let ((v (vector 1 2 3))) (apply vector-fill! v '(0 1)) v) '#(1 0 0))
 ((vector->list (apply u8vector '(1 257))) '(1 1))
 ; Scheme's other numbers and kinds of operands.
 ((filled 2) '#(7 7)) ((make-string 2 #\x) "xx") ((gcd 12 18 8) 2) ((lcm) 1)
 ((string<? "a" "b" "c") #t) ((number->string 255 16) "ff") ((number->string 1.5) "1.5") 
 ((string->symbol (string-append "a" (string #\b) (symbol->string 'c))) 'abc)
 ((fold + 0 (filter odd? (iota 6))) 9))

(define-syntax mask
  (lambda (form rename compare)
    (let ((widths (make-table)))
      (table-set! widths 'byte 8)
      (bitwise-not (shift-left -1 (table-ref widths (cadr form)))))))

(define report (format #f "~s" failures))
(define names (list->vector (map symbol->string '(add sub))))
(define steps (list->vector (map (lambda (n) (lambda (x) (* x n))) (iota 3 1))))
(define bytes (apply u8vector (map char->integer (string->list "AB"))))

(define (main)
  (display report)
  (display (vector-ref names 1))
  (display ((vector-ref steps 2) 5))
  (display (vector-ref bytes 1))
  (display (mask byte))
  (newline)
  0)
