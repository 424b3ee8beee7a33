;;; An error says what went wrong, and the loop carries on.

nowhere                          ;=> Error: unbound variable: nowhere
(nowhere 1)                      ;=> Error: unbound variable: nowhere
(set! nowhere 1)                 ;=> Error: set!: unbound variable: nowhere
(letrec ((a b) (b 1)) a)         ;=> Error: variable used before its definition: b
(let () (define a (list b)) (define b 1) a) ;=> Error: variable used before its definition: b
(5 3)                            ;=> Error: not a procedure: 5
(define (two a b) a)             ;=> two
(two 1)                          ;=> Error: two: wrong number of arguments: 1
((lambda (a . b) a))             ;=> Error: wrong number of arguments: 0
(let loop ((n 0)) (loop))        ;=> Error: loop: wrong number of arguments: 0
(car 1 2)                        ;=> Error: car: wrong number of arguments: 2
(car '())                        ;=> Error: car: not a pair: ()
(cadr '(1))                      ;=> Error: cadr: not a pair: ()
(+ 1 "two")                      ;=> Error: +: not a number: "two"
(< 1 'a)                         ;=> Error: <: not a number: a
(/ 1 0)                          ;=> Error: /: division by zero
(modulo 1 0)                     ;=> Error: modulo: division by zero
(inexact->exact 1.5)             ;=> Error: inexact->exact: no exact integer equals: 1.5
(sqrt -4)                        ;=> Error: sqrt: negative argument: -4
(vector-ref (vector 1) 1)        ;=> Error: vector-ref: index out of range: 1
(vector-set! (vector 1) -1 0)    ;=> Error: vector-set!: not a valid index or size: -1
(string-ref "ab" 2)              ;=> Error: string-ref: index out of range: 2
(substring "ab" 2 1)             ;=> Error: substring: index out of range: 2 1
(integer->char 256)              ;=> Error: integer->char: not a character code: 256
(length '(1 . 2))                ;=> Error: length: not a list: (1 . 2)
(apply + 1)                      ;=> Error: apply: not a list: 1
(map car 5)                      ;=> Error: map: not a list: 5
(make-vector 1000000000000 0)    ;=> Error: make-vector: out of memory
(make-string 1000000000000)      ;=> Error: make-string: out of memory
(expt 2 1000000000000)           ;=> Error: expt: out of memory
(open-input-file "missing")      ;=> Error: open-input-file: No such file or directory: "missing"
(let ((port (open-input-string "x"))) (close-input-port port) (read port))
                                 ;=> Error: read: not an open input port: #<port>
(call-with-output-file "/dev/full" newline) ;=> Error: close-port: No space left on device: "/dev/full"
(error "Too many:" 3 "apples")   ;=> Error: Too many: 3 "apples"
(error 'mine "went wrong" 1)     ;=> Error: mine: went wrong: 1
(dynamic-wind list (lambda () (error "inside")) (lambda () (display "unwound") (newline)))
                                 ;=> Error: inside
                                 ;=> unwound
(let ((ring (list 1))) (set-cdr! ring ring) (length ring))
   ;=> Error: length: not a list: (1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 ...)

;;; Syntax

(if)                             ;=> Error: compile: bad syntax: (if)
(let ((x)) x)                    ;=> Error: compile: bad syntax: (let ((x)) x)
(let loop)                       ;=> Error: compile: bad syntax: (let loop)
(lambda (x x) x)                 ;=> Error: compile: duplicate variable: x
(lambda (1) 1)                   ;=> Error: compile: not a variable name: (1)
(define 3 4)                     ;=> Error: compile: bad syntax: (define 3 4)
(car . 1)                        ;=> Error: compile: bad syntax: (car . 1)
(define-syntax m 5)              ;=> Error: compile: not a transformer: 5
(let-syntax ((m (syntax-rules () ((_ a ...) a)))) (m 1)) ;=> Error: compile: missing ellipsis after: a
(let-syntax ((m (syntax-rules () ((_ a) (a ...))))) (m 1)) ;=> Error: compile: nothing to repeat in: a
(let-syntax ((m (syntax-rules () ((_) #(... a))))) (m)) ;=> Error: compile: bad syntax: #(... a)
(let-syntax ((m (syntax-rules ()))) m) ;=> Error: compile: keyword used as a variable: m
(letrec-syntax ((m (syntax-rules () ((_ x) (m (x)))))) (m 1)) ;=> Error: compile: nesting too deep

;;; Reading

(define (parse text) (read (open-input-string text))) ;=> parse
(parse "(a")                     ;=> Error: read: unexpected end of input
(parse "\"a")                    ;=> Error: read: unexpected end of input
(parse ")")                      ;=> Error: read: unexpected closing bracket: #\)
(parse "(a]")                    ;=> Error: read: mismatched closing bracket: #\]
(parse "(a . b c)")              ;=> Error: read: more than one datum after a dot
(parse "#(a . b)")               ;=> Error: read: dot in a vector
(parse "#\\nonsense")            ;=> Error: read: unknown character name: "nonsense"
(parse "#u")                     ;=> Error: read: unknown syntax: "#u"
(parse (make-string 100000 #\()) ;=> Error: read: nesting too deep

;;; The VM's own names are out of reach.

(record 'a)                      ;=> Error: unbound variable: record
