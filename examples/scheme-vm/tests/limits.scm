;;; Programs that are too long for the mode that always collects.  They run with a
;;; heap limit of 16 megabytes, so a leak in a loop shows as an error.

(define (spin n)
  (cond ((= n 0) 'done)
        ((= (modulo n 4) 0) (apply spin (list (- n 1))))
        ((= (modulo n 4) 1) (and #t (or #f (case n ((0) 'never) (else (spin (- n 1)))))))
        ((= (modulo n 4) 2) (call/cc (lambda (k) (spin (- n 1)))))
        (else (call-with-values (lambda () (- n 1)) spin))))  ;=> spin
(spin 3000000)                                              ;=> done
(do ((i 0 (+ i 1))) ((= i 50000) i) (eval `(lambda (x) (+ x ,i)) (interaction-environment))) ;=> 50000

(define (count-up n) (if (= n 0) '() (cons n (count-up (- n 1))))) ;=> count-up
(apply + (map abs (count-up 100000)))                       ;=> 5000050000

;;; Capturing a continuation takes no longer on a deep stack.

(let down ((n 100000)) (if (= n 0) 0 (+ (down (- n 1)) (call/cc (lambda (k) (k 1)))))) ;=> 100000

(define (nest n) (do ((n n (- n 1)) (x '() (list x))) ((= n 0) x))) ;=> nest
(equal? (nest 200000) (nest 200000))                        ;=> #t
(write (nest 200000) (open-output-string))                  ;=> Error: write: nesting too deep
(eval (nest 200000) (interaction-environment))              ;=> Error: compile: nesting too deep

(let forever () (+ 1 (forever)))                            ;=> Error: recursion too deep
(let forever () (+ 1 (call/cc (lambda (k) (forever)))))     ;=> Error: out of memory
(let hoard ((all '())) (hoard (cons (make-vector 10) all))) ;=> Error: out of memory
(let double ((s "x")) (double (string-append s s)))         ;=> Error: out of memory
(letrec-syntax ((m (syntax-rules () ((_ x ...) (m x ... x ...))))) (m 1)) ;=> Error: compile: out of memory
(let ((ring (list 1))) (set-cdr! ring ring) (write ring (open-output-string))) ;=> Error: write: out of memory
(define kept '(1))                                          ;=> kept
(let double () (set! kept (append kept kept)) (double))     ;=> Error: out of memory
(set! kept #f)
(length (count-up 1000))                                    ;=> 1000

;;; Division agrees with multiplication, on digits chosen to make its guesses wrong.

(let* ((digits '(0 1 536870911 536870912 1073741823))
       (extend (lambda (numbers)
                 (apply append (map (lambda (n) (map (lambda (d) (+ (* n 1073741824) d)) digits)) numbers))))
       (divisors (cdr (extend (extend digits))))
       (wrong 0))
  (for-each (lambda (a)
              (for-each (lambda (b)
                          (let ((q (quotient a b)) (r (remainder a b)))
                            (if (not (and (= a (+ (* q b) r)) (<= 0 r) (< r b)))
                                (set! wrong (+ wrong 1)))))
                        divisors))
            (extend (extend (extend digits))))
  (list (length divisors) wrong))                           ;=> (124 0)
