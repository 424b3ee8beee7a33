;;; XScheme.

((lambda (a #!optional b #!rest c) (list a (default-object? b) c)) 1) ;=> (1 #t ())
((lambda (a #!optional b . c) (list a b c)) 1 2 3 4)        ;=> (1 2 (3 4))
(define inner (let ((x 1)) (let ((y 2) (z 3)) (the-environment)))) ;=> inner
(sequence (set! (access x inner) 10) (list (access x inner) (access z inner))) ;=> (10 3)
(let ((i 0) (seen '())) (list (while (< i 3) (set! seen (cons i seen)) (set! i (1+ i))) seen)) ;=> (#f (2 1 0))
(let ((s (cons-stream 1 (sequence (display "once") (newline) 2)))) (tail s) (list (head s) (force (cdr s))))
                                                            ;=> once
                                                            ;=> (1 2)

;;; Lists.  A failed search gives the empty list, which is false.

(list (list* 1 2 3) (last-pair '(1 2)) (atom? 'a) (atom? '(a)) (list? '(1 . 2)) (list? 1)) ;=> ((1 2 . 3) (2) #t #f #t #f)
(map (lambda (search) (search 'z '((a)))) (list memq memv member assq assv assoc)) ;=> (() () () () () ())
(list (member "b" '("a" "b")) (assv 2 '((2 . x))))          ;=> (("b") (2 . x))
(list (if (memq 'z '(a)) 'found 'missing) (not '()) (not 0) (or '() 1) (cond ((assq 'z '()) 1) (else 2)))
                                                            ;=> (missing #t #f 1 2)

;;; Symbols

(list (bound? 'car) (bound? 'fresh) (sequence (set-symbol-value! 'fresh 4) (symbol-value 'fresh)) fresh) ;=> (#t #f 4 4)
(sequence (put 'cat 'legs 3) (put 'cat 'legs 4) (list (get 'cat 'legs) (get 'cat 'wings) (symbol-plist 'cat)))
                                                            ;=> (4 () (legs 4))
(sequence (set-symbol-plist! 'cat '(a 1 b 2)) (get 'cat 'b)) ;=> 2
(let* ((a (gensym)) (b (gensym "T")) (c (gensym 50)) (d (gensym 'k))) (list a b c d (eq? d 'k51))) ;=> (G1 T2 T50 k51 #f)

;;; Arrays, numbers and strings

(let ((a (make-array 2 3))) (array-set! a 1 2 'x) (list (array-ref a 1 2) a)) ;=> (x #(#(() () ()) #(() () x)))
(list (exact? 1) (inexact? 1) (-1+ 5) (quotient 100 5 3))   ;=> (#f #t 4 6)
(list (truncate -2.7) (floor -2.5) (ceiling 2.1) (round 2.5) (round 3.5)) ;=> (-2 -3 3 2 4)
(let ((seen (make-vector 3 #f)))
  (do ((i 0 (1+ i))) ((= i 20) seen) (vector-set! seen (random 3) #t))) ;=> #(#t #t #t)
(list (logand 12 10 14) (logior 12 3 16) (logxor 12 10) (lognot 5) (logand -1 255)) ;=> (8 31 6 -6 255)
(list (logand (- (expt 2 70) 1) (- (expt 2 68))) (logxor (expt 2 70) (+ (expt 2 70) 5))) ;=> (885443715538058477568 5)
(list (string-null? "") (string-null? "a"))                 ;=> (#t #f)

;;; Printing

(sequence (prin1 "a") (princ "b") (write #\c) (display #\d) (newline)) ;=> "a"b#\cd
(list (print-breadth) (print-depth))                        ;=> (#f #f)
(sequence (print-breadth 2) (print-depth 2) (write '(1 (2 (3)) 4)) (newline)) ;=> (1 (2 (...)) ...)
(list (print-breadth) (print-depth))                        ;=> (2 2)
(sequence (print-breadth #f) (print-depth #f) '(1 (2 (3)) 4)) ;=> (1 (2 (3)) 4)

;;; Files

(let ((port (open-output-file "bytes" 'binary))) (write-byte 0 port) (write-byte 200 port) (close-port port))
(let ((port (open-append-file "bytes" 'text))) (display "abc" port) (close-output-port port))
(let* ((port (open-update-file "bytes" 'binary))
       (a (read-byte port))
       (b (read-byte port))
       (at (get-file-position port)))
  (write-char #\X port)
  (let* ((c (read-char port)) (end (set-file-position! port 0 2)) (back (set-file-position! port -3 1)))
    (list a b at c end back (read port) (input-port? port) (output-port? port)
          (default-object? (read-byte port)))))             ;=> (0 200 2 #\b 5 2 xbc #t #t #t)
(open-input-file "bytes" 'other)  ;=> Error: open-input-file: not text or binary: other
(call-with-output-file "noisy" (lambda (port) (display "(+ 1 2) \"s\"" port)))
(load-noisily "noisy")                                      ;=> 3
                                                            ;=> "s"

;;; Environments and the system

(list (environment-bindings inner) (environment-bindings (environment-parent inner))) ;=> (((y . 2) (z . 3)) ((x . 10)))
(environment-parent (the-environment))                      ;=> ()
(assq 'fresh (environment-bindings (the-environment)))      ;=> (fresh . 4)
(define (adder n) (lambda (x) (+ x n 0.5)))                 ;=> adder
(list (access n (procedure-environment (adder 3))) (eval '(+ fresh 1))) ;=> (3 5)
(let* ((before (gc)) (after (gc)) (grown (gc 1000 1000)))
  (list (vector-length after) (> (vector-ref after 0) (vector-ref before 0))
        (- (vector-ref grown 5) (vector-ref after 5))))     ;=> (6 #t 24000)
(sequence (reset) (display "never"))

;;; Objects

(define account (class 'new '(balance) '(opened)))          ;=> account
(sequence
 (account 'answer 'isnew '(amount) '((set! balance amount) (set! opened (cons amount opened)) self))
 (account 'answer 'deposit '(amount) '((set! balance (+ balance amount)) balance))
 (account 'answer 'history '() '(opened))
 (define saver (class 'new '(bonus) '() account))
 (saver 'answer 'isnew '(amount) '((set! bonus 1) (send-super 'isnew amount)))
 (saver 'answer 'deposit '(amount) '((send-super 'deposit (+ amount bonus))))
 (define plain (account 'new 10))
 (define keen (saver 'new 20)))                             ;=> keen
(list (plain 'deposit 5) (keen 'deposit 5) (plain 'history)) ;=> (15 26 (20 10))
(list (object? keen) (object? car) (procedure? keen) (procedure? car) (eq? (keen 'class) saver)
      (eq? (saver 'class) class) (object? (object 'new)))   ;=> (#t #f #f #t #t #t #t)
(sequence (account 'answer 'deposit '(amount) '('frozen)) (keen 'deposit 1)) ;=> frozen
(eq? (keen 'show) keen)                                     ;=> #<object>
                                                            ;=>   balance = 26
                                                            ;=>   bonus = 1
                                                            ;=> #t
(keen 'fly)                       ;=> Error: no method for this message: fly

;;; Representations

(let ((p (list 1 2))) (%set-car! p 'a) (%set-cdr! p 'b) (list (%car p) (%cdr p))) ;=> (a b)
(sequence (%vector-set! keen 2 9) (list (%vector-length keen) (eq? (%vector-ref keen 0) saver) (%vector-ref keen 2)))
                                                            ;=> (3 #t 9)
(let ((code (%car adder))) (list (string? (%vector-ref code 0)) (%vector-ref code 1) (%vector-ref code 2)))
                                                            ;=> (#t adder (n))
(let* ((add (adder 3)) (frame (%car (%cdr add))))
  (%vector-set! frame 1 100)
  (list (%vector-ref frame 0) (%vector-ref frame 1) (add 1) (%vector-ref (%car add) 3))) ;=> ((n) 100 101.5 0.5)
