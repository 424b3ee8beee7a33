#!/usr/bin/env scheme-vm
;;; STk.

;;; Notation

#| a comment
   of two lines |# (let ([a 1]) [list a () #(1)])           ;=> (1 () #(1))
(list :key ':KEY (eq? :key :key) (eqv? :a :b) (symbol? :key) (keyword? :key) (keyword? 'key))
                                                            ;=> (:key :key #t #f #f #t #f)
(list (keyword->string :key) (eq? (make-keyword "key") :key)) ;=> (":key" #t)
(define n 4)                                                ;=> n
(let ((n 9)) '(n #.n #.(* n n)))                            ;=> (n 4 16)
(let ((x '(#0=(1 2) #0# #1=#(a #1#)))) (list (eq? (car x) (cadr x)) (eq? (caddr x) (vector-ref (caddr x) 1)))) ;=> (#t #t)
(begin (write* '#5=(a #6=(b) #6# #(#5#) . #5#)) (write* '("no" #() sharing)) (newline))
                                   ;=> #0=(a #1=(b) #1# #(#0#) . #0#)("no" #() sharing)
'#3#                               ;=> Error: read: undefined label: 3
(list '|x| '|a b| 'a|B|c (string->symbol "X") '|12| (symbol->string '|Q|)) ;=> (x |a b| |aBc| |X| |12| "Q")
(begin (display '|FoO|) (newline))                          ;=> FoO
(map char->integer
     '(#\nul #\null #\soh #\stx #\etx #\eot #\enq #\ack #\bel #\bell #\bs #\backspace #\ht #\tab #\nl #\newline
       #\vt #\np #\page #\cr #\return #\so #\si #\dle #\dc1 #\dc2 #\dc3 #\dc4 #\nak #\syn #\etb #\can #\em
       #\sub #\esc #\escape #\fs #\gs #\rs #\us #\sp #\space #\del #\delete))
   ;=> (0 0 1 2 3 4 5 6 7 7 8 8 9 9 10 10 11 12 12 13 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 27 28 29 30 31 32 32 127 127)
(map char->integer (string->list "\b\e\n\t\r\040c\0101\q\
z"))                               ;=> (8 27 10 9 13 32 99 65 113 122)

;;; Syntax

(list (when #t 1 2) (unless #f 3 4) (let ((when list)) (when 5 6))) ;=> (2 4 (5 6))
(let ((k #f) (seen '()) (v 'out))
  (fluid-let ((v 'in)) (set! k (call/cc (lambda (c) c))) (set! seen (cons v seen)))
  (set! seen (cons v seen))
  (if k (k #f) seen))                                       ;=> (out in out in)
(let ((sum 0)) (list (dotimes (i 4 sum) (set! sum (+ sum i))) (dotimes (i -1) (car i)))) ;=> (6 #f)
(let ((i 0)) (while (< i 5) (set! i (+ i 2))) (until (< i 3) (set! i (- i 1))) i) ;=> 2
(let* ((x 0) (failed? (catch (set! x 1) (/ 0) (set! x 2)))) (list x failed? (catch 'fine))) ;=> (1 #t #f)
(let ((trail '()))
  (catch (dynamic-wind list (lambda () (error "oops")) (lambda () (set! trail '(after)))))
  trail)                                                    ;=> (after)
(error "no ~s here" "x")           ;=> Error: no "x" here
(error "plain" 1)                  ;=> Error: plain: 1
(define-macro (second-of a b) b)                            ;=> second-of
(second-of (car '()) 2)                                     ;=> 2

;;; Data

(let ((a (list 1)) (b (list 2))) (append! a b (list 3)) (list a b)) ;=> ((1 2 3) (2 3))
(list (remq 'a '(a b a)) (remv 1.5 '(1.5 2)) (remove "x" '("x" "y")) (remq "x" '("x"))) ;=> ((b) (2) ("y") ("x"))
(let* ((a '((1) 2)) (b (copy-tree a))) (list b (eq? (car a) (car b)) (list* 1 2 '(3)))) ;=> (((1) 2) #f (1 2 3))
(let* ((a (gensym)) (b (gensym "tmp-"))) (list a b (eq? b 'tmp-101))) ;=> (|G100| tmp-101 #f)
(list (real? 1.5) (real? 1) (rational? 1.5) (exact? 1) (inexact? 1.)) ;=> (#t #f #t #t #t)
(list (string-find? "an" "banana") (string-find? "x" "banana") (string-index "na" "banana") (string-index "x" ""))
                                                            ;=> (#t #f 2 #f)
(list (split-string " two\twords\n") (split-string "a:b;;c" ":;") (split-string "")) ;=> (("two" "words") ("a" "b" "c") ())
(list (string-lower "MiX 1") (string-upper "MiX 1"))        ;=> ("mix 1" "MIX 1")
(let* ((v (vector 1 2 3)) (holder (list v)) (copy (vector-copy v)))
  (vector-resize v 5)
  (vector-set! v 4 'end)
  (list (vector-length (car holder)) (vector-ref v 2) (vector-resize copy 1))) ;=> (5 3 #(1))

;;; Procedures

(define (inc x) (+ x 1))                                    ;=> inc
(list (closure? inc) (closure? car) (primitive? car) (primitive? inc) (procedure-body inc) (procedure-body car))
                                   ;=> (#t #f #t #f (lambda (x) (+ x 1)) #f)
(list (promise? (delay 1)) (promise? inc) (call/cc continuation?) (continuation? inc)) ;=> (#t #f #t #f)

;;; Ports

(list (call-with-input-string "7 8" read) (with-input-from-string "a b\nc" read-line)
      (with-output-to-string (lambda () (write "x") (flush)))) ;=> (7 "a b" "\"x\"")
(map (lambda (p) (list (input-string-port? p) (output-string-port? p)))
     (list (open-input-string "") (open-output-string) (current-input-port) 1)) ;=> ((#t #f) (#f #t) (#f #f) (#f #f))
(let ((p (open-input-string "x"))) (close-port p) (catch (read-char p))) ;=> #t
(format #f "~A ~s ~W~~~%" "a" "a" '#0=(1 . #0#))            ;=> "a \"a\" #0=(1 . #0#)~\n"
(list (port->string (open-input-file "| echo one; echo two"))
      (call-with-input-file "| echo one; echo two" port->string-list)
      (port->sexp-list (open-input-string "a (b) 3"))
      (port->list read-char (open-input-string "ab")))      ;=> ("one\ntwo\n" ("one" "two") (a (b) 3) (#\a #\b))
(with-output-to-file "| tr a-z A-Z" (lambda () (format #t "shout~%"))) ;=> SHOUT
(let ((port (open-file "lib.stk" "w")))
  (write '(define (helper) 'helped) port)
  (write '(begin (display "loading") (newline) (provide "lib")) port)
  (close-port port)
  (list (car (read (open-file "lib.stk" "r"))) (open-file "missing" "r"))) ;=> (define #f)

;;; The handlers run while the program does something else.

(let ((port (open-input-file "| echo late")) (line #f))
  (define (handler) (set! line (read-line port)) (when-port-readable port #f))
  (when-port-readable port handler)
  (until line)
  (list line (when-port-readable port)))                    ;=> ("late" #f)
(let ((port (open-output-string)) (calls 0))
  (define (handler) (set! calls (+ calls 1)))
  (when-port-writable port handler)
  (until (> calls 0))
  (let ((found (when-port-writable port)))
    (when-port-writable port #f)
    (eq? found handler)))                                   ;=> #t

;;; Loading

(autoload "lib" helper unrelated)
(list (autoload? 'helper (current-module)) (provided? "lib")) ;=> (#t #f)
(list (helper) (autoload? 'helper (current-module)) (provided? "lib")) ;=> loading
                                                            ;=> (helped #f #t)
(require "lib")
(let () (list (try-load "missing") (try-load "lib.stk" (the-environment)))) ;=> loading
                                                            ;=> (#f #t)
(require "missing")     ;=> Error: load: No such file or directory: "missing"
