;;; Scheme 1.2 for the Amiga.

(list #u (eq? #u (set-car! (list 1) 2)))                    ;=> (#u #t)
(list (string? command-name) command-line startup-file)     ;=> (#t "\n" "")

;;; Special forms

(add-syntax! 'backwards (lambda (form env) (map (lambda (x) (eval x env)) (reverse (cdr form))))) ;=> #u
(let ((a 1)) (backwards a (+ a 1)))                         ;=> (2 1)
(let ((all (get-syntax-definitions))) (list (assq 'if all) (procedure? (cdr (assq 'backwards all)))))
                                                            ;=> ((if . #[enigma!]) #t)
(delete-syntax! 'backwards)                                 ;=> #u
(backwards 1)                          ;=> Error: unbound-variable: backwards

;;; The heap

(list (change-size 10) (change-size (expt 2 50)) (change-size 8000000) (current-size)) ;=> (() #f #t 8000000)
(list (extend-size 500) (shrink-size 100) (shrink-size 8000000) (current-size)) ;=> (#t #t () 8000400)
(list (minimize-size) (< (current-size) 8000000) (collect-garbage)) ;=> (#t #t #u)

;;; Errors

(define (packet-of thunk) (call/cc (lambda (k) (error-context k thunk)))) ;=> packet-of
(let ((packet (packet-of (lambda () (error 'too-big 99))))) (list (car packet) (cadr packet) (continuation? (caddr packet))))
                                                            ;=> (too-big 99 #t)
(let ((result (packet-of (lambda () (+ 1 (car 'oops))))))
  (if (pair? result) ((caddr result) 41) result))           ;=> 42
(list (packet-of list) (car (packet-of (lambda () (/ 1 0))))) ;=> (() division-by-zero)
(list (continuation? (current-error-continuation))
      (call/cc (lambda (k) (eq? k (error-context k current-error-continuation))))) ;=> (#t #t)
(error-context (lambda (packet) (cdr 2)) (lambda () (car 1))) ;=> Error: not-a-pair: 2
(error 'plain "cause")                 ;=> Error: plain: "cause"

;;; Interrupts

(list (current-interrupt-flags) (current-interrupt-mask))   ;=> (0 65535)
(set-interrupt-flags! 1 1)             ;=> Error: interrupt: 1
(with-interrupt-mask 0 #xff00
  (lambda ()
    (set-interrupt-flags! #x300 #x100)
    (write (list (current-interrupt-flags) (current-interrupt-mask)))
    (newline)))                                             ;=> (256 255)
                                       ;=> Error: interrupt: 256
(let ((masks '()))
  (define (note) (set! masks (cons (current-interrupt-mask) masks)))
  (dynamic-wind note note note)
  (list masks (current-interrupt-flags)))                   ;=> ((2 65535 2) 0)

;;; The system

(list (file-exists? "raw") (call-system "printf abcde > raw") (file-exists? "raw") (call-system "exit 1") (sleep 1))
                                                            ;=> (#f #t #t #f #u)
(call-with-input-file "raw"
  (lambda (port) (let* ((a (read-raw-bytes 2 port)) (b (read-raw-bytes 9 port))) (list a b (read-raw-bytes 1 port)))))
                                                            ;=> ("ab" "cde" "")
(write-raw-bytes "as \"is\" ")                              ;=> as "is" #u

;;; Representations

(list (obj->rep '()) (!rep->obj '(130 . 1)))                ;=> ((130 . 1) ())
(map (lambda (x) (eq? x (!rep->obj (obj->rep x)))) (list -5 #\a #t 'a "s" (list 1) car)) ;=> (#t #t #t #t #t #t #t)
(let ((p (list 'x 'y)))
  (let ((before (list (!storage-ref p 0) (!storage-ref p 1))))
    (!storage-set! p 1 'z)
    (!storage-rep-set! p 0 '(130 . 1))
    (list before p (!storage-rep-ref p 0))))                ;=> (((y) x) (z) (130 . 1))
(let ((p (cons '() 0))) (!byte-set! p 3 9) (!byte-set! p 2 1) (list p (!byte-ref p 4) (!byte-ref "A" 0)))
                                                            ;=> ((() . 265) 130 65)
(!rep->obj '(77 . 0))                  ;=> Error: bad-rep: (77 . 0)

;;; Kinds of procedure

(map (lambda (test) (map test (list car packet-of (delay 1) (call/cc values))))
     (list procedure? primitive? compound-procedure? promise? continuation? compiled? thunk?))
   ;=> ((#t #t #t #t) (#t #f #f #f) (#f #t #f #f) (#f #f #t #f) (#f #f #f #t) (#f #f #f #f) (#f #f #f #f))
((delay 'called))                                           ;=> called

;;; Miscellany

(map char->string (list #\a #\space #\newline (integer->char 12) (integer->char 127)))
                                       ;=> ("#\\a" "#\\space" "#\\lf" "#\\ff" "#\\rub")
(map string->char '("#\\x" "#\\LF" "#\\bell" "#\\what" "x")) ;=> (#\x #\newline #\bell #u #u)
(call-with-quotient&remainder 47 5 cons)                    ;=> (9 . 2)
(let ((show (lambda (x) (list x (fluid x))))) (fluid-let ((x 1)) (list (fluid-let ((x 2)) (show 'a)) (show 'b))))
                                                            ;=> ((a 2) (b 1))
(fluid x)                              ;=> Error: unbound-fluid-variable: x

;;; Streams and environments

(let* ((n 0) (s (cons-stream 'a (begin (set! n (+ n 1)) the-empty-stream))))
  (tail s)
  (list (head s) (stream? s) (stream? (tail s)) (stream? '(a)) (empty-stream? s) (empty-stream? (tail s)) n))
                                                            ;=> (a #t #t #f #f #t 1)
(head the-empty-stream)                ;=> Error: not-a-stream-with-a-head: #[empty-stream]
(define outer (make-environment (define v 1) (define inner (make-environment (define v 2))))) ;=> outer
(list (environment? outer) (access v outer) (access v inner outer) (access 'v outer) (eval '(* v 10) outer))
                                                            ;=> (#t 1 2 1 10)
(begin (abort-system) 'never)
