;;; What XScheme's start-up files and programs rely on beyond its manual.

(list t nil (and 1 nil 2) (and 1 #f 2) (and 1 2) (getarg 0)) ;=> (#t () () #f 2 ())
(print "text")                                              ;=> "text"
(list ((compile '(+ 1 2))) ((compile 'x (let ((x 4)) (the-environment)))) (eval 'car nil)) ;=> (3 4 #<procedure car>)
(begin (call-with-output-file "words" (lambda (port) (write-short -2 port) (write-long 70000 port)))
       (call-with-input-file "words"
         (lambda (port) (list (read-short port) (read-long port) (eof-object? (read-short port))))))
                                                            ;=> (-2 70000 #t)

;;; The loop and LOAD go through the program's EVAL and COMPILE.

(define plain-compile compile)                              ;=> plain-compile
(define (compile form) (plain-compile (if (eq? form 'answer) 42 form))) ;=> compile
answer                                                      ;=> 42
(begin (call-with-output-file "a.s" (lambda (port) (write 'answer port))) (load-noisily "a.s")) ;=> 42
(define plain-eval eval)                                    ;=> plain-eval
(define (eval form) (if (eq? form 'answer) 'mine (plain-eval form))) ;=> eval
answer                                                      ;=> mine

;;; Handlers

(define (*unbound-handler* name again)
  (if (eq? name 'wanted) (set-symbol-value! name 5))
  (again nil))                                              ;=> *unbound-handler*
(+ wanted 1)                                                ;=> 6
unwanted                                                    ;=> Error: unbound variable: unwanted
(define (*error-handler* where environment) (print where) (cdr 2)) ;=> *error-handler*
(car 1)                                                     ;=> Error: car: not a pair: 1
                                                            ;=> car
                                                            ;=> Error: cdr: not a pair: 2
(begin (*toplevel*) (print 'never))
'inner                                                      ;=> inner
