;;; Closure-heavy: continuation-passing style, counters with state, and an
;;; evaluator that turns expressions into closures.

(define (fib-k n k)
  (if (< n 2)
      (k n)
      (fib-k (- n 1) (lambda (a) (fib-k (- n 2) (lambda (b) (k (+ a b))))))))

(define (make-counter step)
  (let ((count 0))
    (lambda () (set! count (+ count step)) count)))

(define (compose f g)
  (lambda (x) (f (g x))))

(define (count-and-compose times)
  (do ((i 0 (+ i 1))
       (total 0 (let ((next (make-counter i)))
                  (next)
                  (remainder ((compose (lambda (x) (+ x (next))) (lambda (x) (* x 3))) total)
                             1000003))))
      ((= i times) total)))

(define (generate expression)
  (cond ((number? expression) (lambda (x) expression))
        ((symbol? expression) (lambda (x) x))
        (else
         (let ((left (generate (cadr expression)))
               (right (generate (caddr expression))))
           (case (car expression)
             ((+) (lambda (x) (+ (left x) (right x))))
             ((*) (lambda (x) (* (left x) (right x))))
             (else (lambda (x) (remainder (left x) (right x)))))))))

(define (iterate step times)
  (let loop ((i 0) (x 1))
    (if (= i times) x (loop (+ i 1) (step x)))))

(write (list (fib-k 32 (lambda (n) n))
             (count-and-compose 2000000)
             (iterate (generate '(% (+ (* x (+ x 7)) (* 3 (+ x 1))) 1000003)) 1500000)))
(newline)
