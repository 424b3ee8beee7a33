;;; Elk.

(set! garbage-collect-notify? #f)                           ;=> #t
(list 'Abc (eq? 'a 'A) () #(1 2))                           ;=> (Abc #f () #(1 2))

;;; Procedures, definitions and assignment

(define (cube x) (* x x x))                                 ;=> cube
(list (procedure-lambda cube) (compound? cube) (primitive? cube) (primitive? car) (primitive? map) (compound? car))
                                    ;=> ((lambda (x) (* x x x)) #t #f #t #t #f)
(define ((scale k) x) (* k x))                              ;=> scale
((scale 3) 4)                                               ;=> 12
(let () (define empty) (void? empty))                       ;=> #t
((lambda () (cube 1) (define late 2) (if #t (define later 3)) (+ late later))) ;=> 5
(let ((a 1) (b) c) (let* ((d a) (e)) (list a b c d e)))     ;=> (1 () () 1 ())
(let ((a 1) (b 2)) (set! a (set! b a)) (list a b))          ;=> (2 1)
(let ((x 1)) (define (get) x) (list (fluid-let ((x 5)) (get)) x)) ;=> (5 1)
(list (begin1 1 2 3) (if #f 1 2 3) (case 'b (a 1) (b 2) (else 3)) (for-each car '())) ;=> (1 3 2 ())

;;; Control

(list (call-with-current-continuation control-point?) (control-point? car) (promise? (delay 1)) (promise? 1))
                                                            ;=> (#t #f #t #f)
(eval 'v (let ((v 'here)) (control-point-environment (call-with-current-continuation (lambda (k) k))))) ;=> here
(eval 'v (promise-environment (let ((v 'there)) (delay v)))) ;=> there
(eval 'k (procedure-environment (scale 9)))                 ;=> 9

;;; Data

(list (cxr '((1 2) 3) "ada") (cxr '(1 2) 'da) (make-list 2 'x) (reverse! (list 1 2 3))) ;=> (2 2 (x x) (3 2 1))
(let ((p (list 1))) (append! '() p (list 2) '(3)) (list (set-car! p 'a) (set-cdr! (cdr p) '()) p)) ;=> (a () (a 2))
(list (1+ 1) (1- 1) (exact? 1) (inexact? 1))                ;=> (2 0 #f #t)
(let* ((seed (srandom 7)) (a (random)) (b (random)))
  (srandom 7)
  (list seed (= a (random)) (= a b) (< -1 a (expt 2 31))))  ;=> (7 #t #f #t)
(let* ((s (string-copy "abcd")) (old (string-set! s 0 #\z)))
  (list old (string-copy (substring-fill! s 1 3 #\-)) (string-fill! (make-string 2) #\+))) ;=> (#\a "z--d" "++")
(list (substring? "lo" "Hello") (substring? "he" "Hello") (substring-ci? "he" "Hello")) ;=> (3 #f 0)
(let* ((v (vector 1 2)) (w (vector-copy v)) (old (vector-set! v 0 'a))) (list old v (vector-fill! w 0))) ;=> (1 #(a 2) #(0 0))
(list (put 'peru 'capital "Lima") (put 'peru 'coast #t) (get 'peru 'capital) (get 'peru 'king)) ;=> (capital coast "Lima" #f)
(symbol-plist 'peru)                                        ;=> ((capital . "Lima") (coast . #t))
(begin (put 'peru 'capital) (symbol-plist 'peru))           ;=> ((coast . #t))
(and (memq 'peru (apply append (oblist))) #t)               ;=> #t
(map type (list 1 1.5 cube car #\a '(1) () "s" 's #t (vector) (delay 1) (the-environment) (macro () 1)
                (current-input-port) (read (open-input-string "")) (if #f #f)))
   ;=> (integer real compound primitive character pair null string symbol boolean vector promise environment macro port end-of-file void)
(describe 'x)                                               ;=> x is of type symbol.
(cadr (member "--dialect" (command-line-args)))             ;=> "elk"

;;; Environments

(let ((x 1) (y 2)) (car (environment->list (the-environment)))) ;=> ((y . 2) (x . 1))
(let ((x 1)) (eq? (cadr (environment->list (the-environment))) (car (environment->list (global-environment))))) ;=> #t
(let ((car 1)) (list (eval 'car) (primitive? (eval 'car (global-environment))))) ;=> (1 #t)
(let ((mine 1)) (list (bound? 'mine) (bound? 'car) (bound? 'yours) (map bound? '(mine cube)))) ;=> (#t #t #f (#f #t))

;;; Macros

(define (early x) (twice x))                                ;=> early
(define-macro (twice form) `(list ,form ,form))             ;=> twice
(early 1)                                                   ;=> (1 1)
(define-macro (twice form) `(vector ,form ,form))           ;=> twice
(early 1)                                                   ;=> #(1 1)
(list (macro? twice) (macro? cube) (macro-expand '(twice a)) (macro-expand '(cube a))) ;=> (#t #f (vector a a) (cube a))
(macro-body (macro (a . b) a))                              ;=> (macro (a . b) a)
(list ((macro (a) (cadr a)) (x 'y)) (let ((m (macro () 7))) (m)) (let ((twice -)) (twice 2))) ;=> (y 7 -2)
(let ((n 0))
  (define-macro (bump! v) `(set! ,v (1+ ,v)))
  (define-macro (define-zero name) `(define ,name 0))
  (define-zero total)
  (do ((i 0 (1+ i))) ((= i 3) (list n total)) (bump! n) (bump! total))) ;=> (3 3)

;;; Ports and printing

(fluid-let ((print-length 2) (print-depth 2)) (write '(a (b (c)) d)) (display #(1 2 3)) (newline))
                                                            ;=> (a (b (...)) ...)#(1 2 ...)
(print "s")                                                 ;=> "s"
(format #f "~a ~s ~~~%~" "x" "x")                           ;=> "x \"x\" ~\n"
(format #t "~a~%" 'out)                                     ;=> out
(let ((port (open-output-string)))
  (format port "~a" 12)
  (let ((first (get-output-string port))) (list first (get-output-string port)))) ;=> ("12" "")
(let ((port (open-output-file 'notes)))
  (display "one\ntwo\nthree" port) (flush-output-port port)
  (display "lost" port) (clear-output-port port)
  (close-port port)
  (list (port-file-name port) (port-file-name (open-output-string)) (file-exists? 'notes) (file-exists? "no")))
                                                            ;=> ("notes" #f #t #f)
(let* ((port (open-input-file "notes")) (a (read-string port)) (b (unread-char #\> port)) (c (read-string port)))
  (clear-input-port port)
  (list a b c (eof-object? (read-string port))))            ;=> ("one" #\> ">two" #t)
(list (tilde-expand "~/notes") (tilde-expand 'plain) (tilde-expand "~no-such-user/x")) ;=> ("./notes" plain "~no-such-user/x")
(call-with-input-file "~/notes" read)                       ;=> one

;;; Loading

(define (save name . forms) (with-output-to-file name (lambda () (for-each print forms))) name) ;=> save
(let () (load (save "a.scm" '(define from-a 1))) (list from-a (eval '(bound? 'from-a) (global-environment)))) ;=> (1 #f)
(fluid-let ((load-noisily? #t) (load-path '(nowhere "."))) (load 'a.scm (global-environment))) ;=> from-a
(autoload 'lazy (save "b.scm" '(define (lazy) 'woken)))     ;=> lazy
(lazy)                                                      ;=> [Autoloading b.scm]
                                                            ;=> woken
(set! autoload-notify? #f)                                  ;=> #t
(begin (autoload 'absent "a.scm") absent)  ;=> Error: autoload: the file did not define: absent
(begin (save "tools" '(print 'loading) '(provide 'tools)) (feature? 'tools)) ;=> #f
(begin (require 'tools) (require 'tools) (feature? 'tools)) ;=> loading
                                                            ;=> #t
(require 'other "a.scm" (the-environment)) ;=> Error: require: the file did not provide: other

;;; Errors

(define (try thunk)
  (call-with-current-continuation
   (lambda (k) (fluid-let ((error-handler (lambda (who . message) (k (list who (apply format #f message))))))
                 (thunk)))))                                ;=> try
(try (lambda () (car 5)))                                   ;=> (car "not a pair: 5")
(try (lambda () (error 'me "bad ~s" "thing")))              ;=> (me "bad \"thing\"")
(fluid-let ((error-handler (lambda args (print 'seen)))) (error 'me "~a left" 0)) ;=> seen
                                                            ;=> Error: me: 0 left
(fluid-let ((error-handler (lambda args (cdr 1)))) (car 1)) ;=> Error: cdr: not a pair: 1
(call-with-current-continuation (lambda (k) (fluid-let ((top-level-control-point k)) (reset) 'never))) ;=> #t
(begin (reset) 'never)
(collect)

;;; OOPS

(require 'oops)
(define-class shape (class-vars (made 0) (next (+ made 1))) (instance-vars tag (side 2) (area (* side side)))) ;=> shape
(define-class cube (super-class shape) (instance-vars (side 2) (faces 6))) ;=> cube
(define-method shape (initialize-instance . rest) (set! made (1+ made)) (print (cons 'shape rest))) ;=> initialize-instance
(define-method cube (initialize-instance . rest) (print (cons 'cube rest))) ;=> initialize-instance
(define-method shape (size) area)                           ;=> size
(define-method shape (report) (list tag (send self 'size))) ;=> report
(define-method cube (size) (* faces area))                  ;=> size
(define die (let ((n 3)) (make-instance cube 'red (side n) (list n) n))) ;=> (shape red (3) 3)
                                                            ;=> (cube red (3) 3)
                                                            ;=> die
(list (send die 'report) (send-if-handles die 'size) (send-if-handles die 'roll)) ;=> ((() 54) (54) #f)
(send die 'roll)                           ;=> Error: send: message not understood: roll
(list (instance-set! die 'tag 'd6) (class-set! shape 'made 10) (instance-set! die 'next 5)) ;=> (() 1 1)
(with-instance die (set! faces 1) (list tag made next (send self 'size))) ;=> (d6 10 5 9)
(list (class-name cube) (class-name die) (class? cube) (class? die) (instance? die) (instance? cube)
      (method-known? 'report cube) (method-known? 'roll cube)) ;=> (cube cube #t #f #t #f #t #f)
(begin (check-class 'me cube) (check-instance 'me die) (check-instance 'me 4)) ;=> Error: me: not an instance: 4
(check-class 'me die)                      ;=> Error: me: not a class: #<instance>
(define-class bad (super-class shape) (instance-vars (side 3))) ;=> Error: define-class: initializer mismatch: side
(define-class dot (class-vars (all 0)) (instance-vars (x 1))) ;=> dot
(describe-class dot)                                        ;=> Class: dot
                                                            ;=> Superclass: none
                                                            ;=> Instance variables:
                                                            ;=>   (x 1)
                                                            ;=> Class variables and methods:
                                                            ;=>   (all . 0)
(begin (describe-instance (make-instance dot)) (describe (make-instance dot (x 2))))
                                                            ;=> Instance of: dot
                                                            ;=> Instance variables:
                                                            ;=>   (x . 1)
                                                            ;=> Instance of: dot
                                                            ;=> Instance variables:
                                                            ;=>   (x . 2)
