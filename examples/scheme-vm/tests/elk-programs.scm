;;; What programs for Elk rely on beyond its manual.

;;; Notation

(list (void? #v) (eq? #v (string->symbol "")) (symbol->string #v)) ;=> (#t #t "")
(map symbol->string '(a\ b \12 x\.y \#v))                   ;=> ("a b" "\n" "x.y" "#v")
(map char->integer (append (string->list "\7\101\0618") '(#\101 #\formfeed))) ;=> (7 65 49 56 65 12)

;;; Data

(list (assq 'b '(a () (b . 1))) (assv 2 '(2 (2))) (assoc "c" '("c" 7))) ;=> ((b . 1) (2) #f)
(assq 'a '(b . c))                                          ;=> Error: assq: not a list: c
(list (expt 3 (floor 41.5)) (expt 4 0.5))                   ;=> (36472996377170786403 2.0)
(list (eqv? (string) "") (eqv? (vector) '#()) (eqv? (string #\a) "a") (eqv? "" '#())) ;=> (#t #t #f #f)
(map (lambda (name) (and (member name (map symbol->string (apply append (oblist)))) #t))
     '("with-inits" "begin1" "name"))                       ;=> (#f #t #t)

;;; Syntax

(letrec ((a) b (c (lambda () (list a b)))) (c))             ;=> (() ())
(let ((i 0)) (while (< i 3) (set! i (1+ i))) (list (when #t i) (unless #f 'no))) ;=> (3 no)
(multiple-value-bind (a . b) '(1 2) (list b a))             ;=> ((2) 1)
(call/cc (lambda (k) (unwind-protect (k 'left) (print 'cleaned)))) ;=> cleaned
                                                            ;=> left
(let ((order '()))
  ((begin (set! order '(operator)) list) (set! order (cons 'operand order)))
  order)                                                    ;=> (operand operator)

;;; Keywords are values.

(define choose if)                                          ;=> choose
(choose #f (car '()) 'second)                               ;=> second
(let ((fn lambda) (quote quote)) ((fn (x) (list x 'x)) 1))  ;=> (1 x)

;;; A macro may be defined after any code that uses it.

(define first-use (lambda () (later a b)))                  ;=> first-use
(define uses (let ((n 1)) (list (lambda () (later n (2))))))  ;=> uses
(define-macro (later . forms) `',forms)                     ;=> later
(list (first-use) ((car uses)))                             ;=> ((a b) (n (2)))
(define-macro (sooner x) `(list (later ,x)))                ;=> sooner
(expand '(car (sooner (later))))                            ;=> (car (list (quote ((later)))))

;;; The system

(begin (with-output-to-file "parts.scm" (lambda () (print '(provide 'parts)))) (require 'parts))
                                                            ;=> [Autoloading parts.scm]
(list (re-entrant-continuations?) (disable-interrupts) (disable-interrupts) (enable-interrupts)
      (enable-interrupts) (enable-interrupts))              ;=> (#t 1 2 1 0 0)
(empty-list-is-false-for-backward-compatibility #t)         ;=> #f
(list (if '() 'true 'false) (not '()) (and 1 '() 2))        ;=> (false #t ())
(empty-list-is-false-for-backward-compatibility #f)         ;=> #t
(list (if '() 'true 'false) (not '()) (and 1 '() 2))        ;=> (true #f 2)
(quit)
'never
