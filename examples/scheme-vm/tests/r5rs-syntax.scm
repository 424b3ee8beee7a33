;;; The syntax and control of R5RS.  Each ;=> gives a line that the loop prints.

'(a . (b . (c)))                                            ;=> (a b c)
(quote #(1 "two" #\3))                                      ;=> #(1 "two" #\3)
'MixedCase                                                  ;=> mixedcase
(if '() 'yes 'no)                                           ;=> yes
(if #f #f)
((lambda (a . b) (list a b)) 1 2 3)                         ;=> (1 (2 3))
((lambda all all))                                          ;=> ()
(define counter 0)                                          ;=> counter
(begin (set! counter (+ counter 1)) counter)                ;=> 1
(let ((x 1)) (let ((x 2) (y x)) (list x y)))                ;=> (2 1)
(let ((x 1)) (let* ((x 2) (y x)) (list x y)))               ;=> (2 2)
(+ 1 (let ((a 2) (b 3)) (* a b)) (let () 4))                ;=> 11
(letrec ((ev? (lambda (n) (or (= n 0) (od? (- n 1)))))
         (od? (lambda (n) (and (> n 0) (ev? (- n 1))))))
  (list (ev? 10) (od? 10)))                                 ;=> (#t #f)
(letrec ((a 1) (f (lambda () a))) (f))                      ;=> 1
(let loop ((i 0) (seen '())) (if (= i 3) seen (loop (+ i 1) (cons i seen)))) ;=> (2 1 0)
(let - ((n (- 1))) n)                                       ;=> -1
(let () (define (f) (g)) (begin (define (g) x)) (define x 7) (f)) ;=> 7
(list (and) (and 1 2) (and #f (car '())) (or) (or #f 2) (or 1 (car '()))) ;=> (#t 2 #f #f 2 1)
(cond ((assv 2 '((1 . a) (2 . b))) => cdr) (else 'none))    ;=> b
(cond (#f 1) ((+ 2 3)) (else 2))                            ;=> 5
(let ((=> #f)) (cond (#t => 'plain)))                       ;=> plain
(map (lambda (x) (case x ((1 2) 'small) ((#\a b) 'odd) ((2.5) 'real) (() 'never) (else 'other)))
     '(2 b 2.5 "s"))                                        ;=> (small odd real other)
(do ((v (make-vector 3)) (i 0 (+ i 1))) ((= i 3) v) (vector-set! v i (* i i))) ;=> #(0 1 4)
(map (lambda (f) (f))
     (do ((i 0 (+ i 1)) (fs '() (cons (lambda () i) fs))) ((= i 3) fs))) ;=> (2 1 0)

;;; Loops that become jumps, and ones that must not

(list (let rows ((i 0) (all '()))
        (if (= i 2)
            all
            (let columns ((j 0) (all all))
              (let ((cell (list i j)))
                (if (= j 2) (rows (+ i 1) all) (columns (+ j 1) (cons cell all))))))))
                                                            ;=> (((1 1) (1 0) (0 1) (0 0)))
(let ((total 0))
  (let loop ((a 1) (b 2) (n 3))
    (set! n (- n 1))
    (let ((step a)) (set! step (* step 10)) (set! total (+ total step)) (or (< n 0) (loop b a n))))
  total)                                                    ;=> 60
(let depth ((x '(((a))))) (if (pair? x) (+ 1 (depth (car x))) 0)) ;=> 3
(let loop ((n 0)) (if (= n 0) (begin (set! loop list) (loop 1)) 'looped)) ;=> (1)
(procedure? (let loop ((n 0)) (if (= n 0) (loop 1) loop)))  ;=> #t

;;; Quasiquotation

`(1 ,(+ 1 1) ,@(list 3 4) . ,(+ 2 3))                       ;=> (1 2 3 4 . 5)
`#(a ,@(list 1 2) ,'b)                                      ;=> #(a 1 2 b)
(equal? `(a `(b ,(c ,(+ 1 2)))) '(a `(b ,(c 3))))           ;=> #t
(quasiquote (x (unquote (* 2 3)) (unquote-splicing '())))   ;=> (x 6)

;;; Promises

(let* ((n 0) (p (delay (begin (set! n (+ n 1)) n)))) (force p) (list (force p) n)) ;=> (1 1)
(letrec ((first? #t)
         (p (delay (if first? (begin (set! first? #f) (force p) 'outer) 'inner))))
  (force p))                                                ;=> inner

;;; Macros

(define-syntax swap!
  (syntax-rules () ((_ a b) (let ((tmp a)) (set! a b) (set! b tmp))))) ;=> swap!
(let ((tmp 1) (other 2)) (swap! tmp other) (list tmp other)) ;=> (2 1)
(let ((let 5) (set! 6)) (swap! let set!) (list let set!))   ;=> (6 5)
(let ((x 'outer))
  (let-syntax ((m (syntax-rules () ((_) x)))) (let ((x 'inner)) (m)))) ;=> outer
(letrec-syntax ((count (syntax-rules () ((_) 0) ((_ a b ...) (+ 1 (count b ...))))))
  (count x y z))                                            ;=> 3
(let-syntax ((m (syntax-rules () ((_ (a b ...) ...) '((b ... a) ... / b ... ...)))))
  (m (1 2 3) (4) (5 6)))                                    ;=> ((2 3 1) (4) (6 5) / 2 3 6)
(let-syntax ((m (syntax-rules () ((_ x (y ...)) '((x y) ...))))) (m 0 (1 2))) ;=> ((0 1) (0 2))
(let-syntax ((m (syntax-rules () ((_ (a b ...) ...) '(((a b) ...) ...))))) (m (1 2 3) (4 5))) ;=> (((1 2) (1 3)) ((4 5)))
(let-syntax ((m (syntax-rules () ((_ (x ...) (y ...)) '((x y ...) ...))))) (m (1 2) (3 4 5))) ;=> ((1 3 4 5) (2 3 4 5))
(let-syntax ((m (syntax-rules () ((_ #(a ... z) . rest) '#(z rest a ...))))) (m #(1 2 3) 4)) ;=> #(3 (4) 1 2)
(let-syntax ((m (syntax-rules (to) ((_ to) 'literal) ((_ "s") 'string) ((_ x) 'other))))
  (list (m to) (m "s") (let ((to 1)) (m to))))              ;=> (literal string other)
(define-syntax define-lister
  (syntax-rules ()
    ((_ name tag) (define-syntax name (syntax-rules () ((_ x (... ...)) (list 'tag x (... ...)))))))) ;=> define-lister
(let () (define-lister points point) (points 1 2))          ;=> (point 1 2)
(let ((x 1))
  (define-syntax define-hidden (syntax-rules () ((_ get) (begin (define x 2) (define (get) x)))))
  (define-hidden get)
  (list x (get)))                                           ;=> (1 2)
(let ((if list)) (if 1 2 3))                                ;=> (1 2 3)

;;; Procedures

(list (procedure? car) (procedure? 'car) (call/cc procedure?)) ;=> (#t #f #t)
(list (apply + 1 2 '(3 4)) (apply list '()) (apply apply list '(1 (2)))) ;=> (10 () (1 2))
(map + '(1 2) '(10 20) '(100 200))                          ;=> (111 222)
(let ((seen '())) (for-each (lambda (a b) (set! seen (cons (- a b) seen))) '(5 7) '(1 2)) seen) ;=> (5 4)
(call-with-values (lambda () (values 1 2)) cons)            ;=> (1 . 2)
(call-with-values values list)                              ;=> ()
(call-with-values (lambda () (call/cc (lambda (k) (k 1 2 3)))) list) ;=> (1 2 3)

;;; Continuations

(+ 1 (call-with-current-continuation (lambda (k) (* 10 (k 2))))) ;=> 3
(let ((k #f) (n 0))
  (let ((pair (list 'at (call/cc (lambda (c) (set! k c) 0)))))
    (set! n (+ n 1))
    (if (< n 3) (k n) pair)))                               ;=> (at 2)
(let ((k #f) (results '()))
  (let ((r (map (lambda (x) (call/cc (lambda (c) (if (= x 2) (set! k c)) x))) '(1 2 3))))
    (set! results (cons r results))
    (if (null? (cdr results)) (k 'again) results)))         ;=> ((1 again 3) (1 2 3))
(let ((k #f) (again? #t))
  (let ((sum (let down ((n 40)) (if (= n 0) (call/cc (lambda (c) (set! k c) 0)) (+ n (down (- n 1)))))))
    (if again? (begin (set! again? #f) (k 1000)) sum)))     ;=> 1820
(letrec ((x (call/cc list)) (y (call/cc list)))
  (if (procedure? x) (x (pair? y)))
  (if (procedure? y) (y (pair? x)))
  (let ((x (car x)) (y (car y)))
    (and (call/cc x) (call/cc y) (call/cc x))))             ;=> #t
(let ((trail '()) (k #f))
  (define (note x) (lambda () (set! trail (cons x trail))))
  (dynamic-wind (note 'in-a)
                (lambda () (dynamic-wind (note 'in-b) (lambda () (call/cc (lambda (c) (set! k c)))) (note 'out-b)))
                (note 'out-a))
  (if k (let ((jump k)) (set! k #f) (dynamic-wind (note 'in-c) (lambda () (jump #f)) (note 'out-c))))
  (reverse trail))       ;=> (in-a in-b out-b out-a in-c out-c in-a in-b out-b out-a)

;;; Evaluation and environments

(eval '(* 6 7) (scheme-report-environment 5))               ;=> 42
((eval '(lambda (f) (f 2)) (null-environment 5)) -)         ;=> -2
(begin (eval '(define made 3) (interaction-environment)) made) ;=> 3
(let ((x 1)) (eval '(set! x 2) (the-environment)) x)        ;=> 2
(let ((made 'outer)) (let () (eval '(define made 'inner) (the-environment)) made)) ;=> inner
(let ((here (let () (the-environment))))
  (eval '(define (f) (g)) here)
  (eval '(define (g) 'found) here)
  (eval '(set! g (lambda () 'changed)) here)
  (list (environment? here) (eval '(f) here)))              ;=> (#t changed)

;;; A standard name may be redefined, even after code that uses it was compiled,
;;; and the standard procedures do not notice.

(define (uses x) (list (car x) (+ (cadr x) 1) (if (< 1 2) 'less 'not-less))) ;=> uses
(uses '(1 2))                                               ;=> (1 3 less)
(define (car x) 'mine)                                      ;=> car
(begin (set! + -) (set! < >) (uses '(1 2)))                 ;=> (mine 1 not-less)
(define (reverse x) 'mine)                                  ;=> reverse
(map cdr '((1 . 2) (3 . 4)))                                ;=> (2 4)
