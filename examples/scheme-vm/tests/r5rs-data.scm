;;; The data types and ports of R5RS.

;;; Equivalence and booleans

(list (eq? 'a 'a) (eq? (list 1) (list 1)) (eq? '() '()))    ;=> (#t #f #t)
(list (eqv? 2.5 2.5) (eqv? 2 2.) (eqv? (expt 7 40) (expt 7 40)) (eqv? "" "x")) ;=> (#t #f #t #f)
(list (equal? '(1 #("a" (2.5))) '(1 #("a" (2.5)))) (equal? '#(1 2) '#(1 3)) (equal? "a" "ab")) ;=> (#t #f #f)
(list (not 0) (not #f) (boolean? #f) (boolean? '()))        ;=> (#f #t #t #f)

;;; Numbers

(map (lambda (test) (test 2.5)) (list number? complex? real? rational? integer? exact? inexact?)) ;=> (#t #t #t #t #f #f #t)
(list (integer? 3.) (exact? (expt 2 80)) (number? 'a) (rational? (/ 1. 0.))) ;=> (#t #t #f #f)
(list (= 1 1. 1) (< 1 2 2) (<= 1 2 2) (> 3 2.5 -1) (>= 1 2)) ;=> (#t #f #t #t #f)
(list (+ .5 .25) (- .5 2.) (* 1.5 2.) (= .5 .5) (< .5 .25) (> .5 .25) (<= .5 .5) (>= .25 .5))
                         ;=> (0.75 -1.5 3.0 #t #f #t #t #f)
(list (zero? 0.) (positive? -1) (negative? -.5) (odd? -3) (even? (expt 10 30))) ;=> (#t #f #t #t #t)
(list (max 1 3 2) (min 1 2.) (abs -7) (abs -1.5))           ;=> (3 1.0 7 1.5)
(list (+) (*) (- 5) (- 10 1 2) (* 2 3 4) (/ 12 2 3) (/ 4) (/ 1 8) (+ 1 .5)) ;=> (0 1 -5 7 24 2 0.25 0.125 1.5)
(map (lambda (f) (list (f 17 5) (f -17 5) (f 17 -5) (f -17. -5))) (list quotient remainder modulo))
                         ;=> ((3 -3 -3 3.0) (2 -2 2 -2.0) (2 3 -3 -2.0))
(list (quotient -17 5) (remainder -17 5) (modulo -17 5))    ;=> (-3 -2 3)
(list (gcd) (gcd 12 -18) (lcm) (lcm 4 -6) (lcm 0 3) (lcm 4. 6)) ;=> (0 6 1 12 0 12.0)
(list (numerator 6) (denominator 6) (numerator .75) (denominator .75)) ;=> (6 1 3.0 4.0)
(list (rationalize .26 .02) (rationalize 7 2) (rationalize -.1 .5)) ;=> (0.25 5 0.0)
(map (lambda (f) (list (f -2.5) (f 3.5) (f 7))) (list floor ceiling truncate round))
                         ;=> ((-3.0 3.0 7) (-2.0 4.0 7) (-2.0 3.0 7) (-2.0 4.0 7))
(map (lambda (x) (round (* 1000 x)))
     (list (exp 1) (log 10) (sin 1) (cos 1) (tan 1) (asin .5) (acos .5) (atan 1) (atan 1 -1)))
                         ;=> (2718.0 2303.0 841.0 540.0 1557.0 524.0 1047.0 785.0 2356.0)
(list (sqrt 144) (sqrt 2.25) (sqrt 2) (sqrt (expt 10 40)) (= (sqrt (expt 3 800)) (expt 3 400)))
                         ;=> (12 1.5 1.4142135623730951 100000000000000000000 #t)
(list (expt 2 10) (expt 2 -2) (expt 2. 3) (expt 4 .5) (expt 0 0)) ;=> (1024 0.25 8.0 2.0 1)
(list (exact->inexact 3) (inexact->exact -4.) (inexact->exact 1e20)) ;=> (3.0 -4 100000000000000000000)
(list (number->string 255 16) (number->string -5 2) (number->string 1.5e-7)) ;=> ("ff" "-101" "1.5e-7")
(map string->number '("12" "-.5" "1e2" "#xFF" "#b-11" "#e2.0" "#i3" "1/4" "15##" "1d1" "-" "." "1x" ""))
                         ;=> (12 -0.5 100.0 255 -3 2 3.0 0.25 1500.0 10.0 #f #f #f #f)
(list (string->number "z" 36) (string->number "8" 8) '(+ - ... 1+ -a)) ;=> (35 #f (+ - ... 1+ -a))

;;; Bignums, and the edge of the fixnums at 2^60

(let ((top 1152921504606846975)) (list (+ top 1) (- (- top) 2) (* top 2) (- (+ top 1) 1)))
   ;=> (1152921504606846976 -1152921504606846977 2305843009213693950 1152921504606846975)
(let ((bottom -1152921504606846976)) (list (- bottom) (quotient bottom -1) (eqv? bottom (- (expt 2 60)))))
   ;=> (1152921504606846976 1152921504606846976 #t)
(do ((n 25 (- n 1)) (product 1 (* product n))) ((= n 0) product)) ;=> 15511210043330985984000000
(list (quotient (expt 10 40) (- (expt 7 23))) (modulo (- (expt 10 40)) (expt 7 23)))
   ;=> (-365380259306030583042 4191068245997371749)
(number->string (- (expt 2 100) 1) 16)                      ;=> "fffffffffffffffffffffffff"
(list (exact->inexact (+ (expt 2 80) (expt 2 27))) (exact->inexact (+ (expt 2 80) (expt 2 27) 1)))
   ;=> (1.2089258196146292e24 1.2089258196146294e24)
(list (= (+ (expt 2 80) 1) (expt 2. 80)) (< (expt 10 400) (/ 1. 0.)) (/ (expt 10 400) (* 4 (expt 10 400))))
   ;=> (#f #t 0.25)

;;; Pairs and lists

(let ((p (cons 1 2))) (set-car! p 'a) (set-cdr! p '(b)) (list p (car p) (cdr p) (pair? p) (null? p)))
                                                            ;=> ((a b) a (b) #t #f)
(define (tree depth n) (if (= depth 0) n (cons (tree (- depth 1) (* 2 n)) (tree (- depth 1) (+ (* 2 n) 1))))) ;=> tree
(map (lambda (f) (f (tree 2 0))) (list caar cdar cadr cddr)) ;=> (0 1 2 3)
(map (lambda (f) (f (tree 3 0))) (list caaar cdaar cadar cddar caadr cdadr caddr cdddr)) ;=> (0 1 2 3 4 5 6 7)
(map (lambda (f) (f (tree 4 0)))
     (list caaaar cdaaar cadaar cddaar caadar cdadar caddar cdddar
           caaadr cdaadr cadadr cddadr caaddr cdaddr cadddr cddddr)) ;=> (0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
(let ((ring (list 1 2 3))) (set-cdr! (last-pair ring) ring) (map list? (list ring '(1 . 2) '() '(1)))) ;=> (#f #f #t #t)
(list (length '(1 2 3)) (append) (append '(1) '() '(2) 3) (reverse '(1 (2) 3))) ;=> (3 () (1 2 . 3) (3 (2) 1))
(list (list-tail '(a b c) 3) (list-ref '(a b c) 1))         ;=> (() b)
(list (memq 'b '(a b)) (memv 2.5 '(1 2.5)) (member '(1) '((1) 2)) (memq 'z '(a))) ;=> ((b) (2.5) ((1) 2) #f)
(list (assq 'b '((a) (b 2))) (assv 1. '((1) (1.))) (assoc "k" '(("k" . v))) (assq 'z '())) ;=> ((b 2) (1.0) ("k" . v) #f)

;;; Symbols and characters

(list (symbol? 'a) (symbol? "a") (symbol->string 'Abc) (eq? 'x (string->symbol "x")) (eq? 'x (string->symbol "X")))
                                                            ;=> (#t #f "abc" #t #f)
(list #\a #\A #\space #\NewLine #\( (char? #\a) (char? 97)) ;=> (#\a #\A #\space #\newline #\( #t #f)
(map (lambda (f) (f #\a #\B)) (list char=? char<? char>? char<=? char>=?)) ;=> (#f #f #t #f #t)
(map (lambda (f) (f #\a #\B)) (list char-ci=? char-ci<? char-ci>? char-ci<=? char-ci>=?)) ;=> (#f #t #f #t #f)
(map (lambda (f) (map f '(#\q #\Q #\7 #\tab)))
     (list char-alphabetic? char-numeric? char-whitespace? char-upper-case? char-lower-case?))
   ;=> ((#t #t #f #f) (#f #f #t #f) (#f #f #f #t) (#f #t #f #f) (#t #f #f #f))
(list (char->integer #\A) (integer->char 98) (char-upcase #\z) (char-downcase #\Z)) ;=> (65 #\b #\Z #\z)

;;; Strings and vectors

(list (string? "") (make-string 2 #\x) (string #\" #\\) (string-length "four") (string-ref "four" 1))
                                                            ;=> (#t "xx" "\"\\" 4 #\o)
(let* ((s (string-copy "abc")) (t (string-copy s))) (string-set! s 0 #\X) (string-fill! t #\-) (list s t))
                                                            ;=> ("Xbc" "---")
(map (lambda (f) (f "ab" "abc")) (list string=? string<? string>? string<=? string>=?)) ;=> (#f #t #f #t #f)
(map (lambda (f) (f "aB" "Ab")) (list string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?)) ;=> (#t #f #f #t #t)
(list (substring "hello" 1 3) (string-append "a" "" "bc") (string->list "ab") (list->string '(#\c)))
                                                            ;=> ("el" "abc" (#\a #\b) "c")
(list (char=? #\a #\a) (char=? #\a #\b))                    ;=> (#t #f)
(string-length (string-append (string (integer->char 0)) "x")) ;=> 2
(let ((v (make-vector 3 'x))) (vector-set! v 1 'y) (list v (vector? v) (vector-length v) (vector-ref v 1)))
                                                            ;=> (#(x y x) #t 3 y)
(let ((v (vector 1 2))) (vector-fill! v 0) (list (vector->list v) (list->vector '(a)) (vector))) ;=> ((0 0) #(a) #())

;;; Ports

(call-with-output-file "data" (lambda (port) (write '(a "b" #\c) port) (newline port) (write-char #\z port)))
(call-with-input-file "data"
  (lambda (port)
    (let* ((datum (read port)) (ready? (char-ready? port)) (a (read-char port)) (b (peek-char port)) (c (read-char port)))
      (list datum ready? a b c (eof-object? (read port)))))) ;=> ((a "b" #\c) #t #\newline #\z #\z #t)
(with-output-to-file "program" (lambda () (display "(define loaded 'yes) ; and a comment")))
(list (with-input-from-file "program" read) (begin (load "program") loaded)) ;=> ((define loaded (quote yes)) yes)
(let ((in (open-input-file "data")) (out (open-output-file "other")))
  (close-input-port in) (close-input-port in) (close-output-port out)
  (map (lambda (p) (list (port? p) (input-port? p) (output-port? p)))
       (list in out (current-input-port) (current-output-port) (current-error-port))))
   ;=> ((#t #t #f) (#t #f #t) (#t #t #f) (#t #f #t) (#t #f #t))
(let ((port (open-output-string))) (display '("a" #\b 1.) port) (get-output-string port)) ;=> "(a b 1.0)"
(string-length (call-with-output-string (lambda (port) (display (make-string 5000 #\x) port)))) ;=> 5000
(read (open-input-string "#| a #| nested |# comment |# #;(skipped) [kept]")) ;=> (kept)
(read (open-input-string "; a line may end in a return\rnext")) ;=> next
(begin (transcript-on "log") (display "seen") (newline) (transcript-off)) ;=> seen
(with-input-from-file "log" read)                           ;=> seen
(begin (display "last") (newline) (exit) (display "never")) ;=> last
