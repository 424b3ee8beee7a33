; Each loop runs far deeper than the C stack would allow.
; compiled only: it takes many steps
(define (show x) (display x) (newline))

(define-record-type state :state
  (make-state step next)
  (step (=> (state integer float) float) state-step)
  (next state state-next set-state-next!))

(define (add-half self n x) (if (= n 0) x (continue self n (+ x 0.5))))
(define (add-one self n x) (if (= n 0) x (continue self n (+ x 1.0))))
(define (continue self n x)
  (let ((next (state-next self)))
    (goto (state-step next) next (- n 1) x)))

(define (few n a) (if (= n 0) (values a #t) (many (- n 1) 1 2 3 4 5 6 7 a)))
(define (many n a b c d e f g sum) (if (= n 0) (values sum #f) (few (- n 1) (+ sum a g))))

(define (rotate n a b c) (if (= n 0) (+ (* a 100) (* b 10) c) (rotate (- n 1) b c a)))

(define (through-and n) (or (= n 0) (and (> n 0) (through-case (- n 1)))))
(define (through-case n)
  (case (remainder n 3)
    ((0) (let ((m n)) (through-and m)))
    (else (receive (a b) (values n 0) (begin (through-and (+ a b)))))))

(define *ticks* 0)
(define (tick n) (when (> n 0) (set! *ticks* (+ *ticks* 1)) (tock (- n 1))))
(define (tock n) (tick n))

(define (bounce f n) (goto f n))
(define (via-parameter n) (if (= n 0) "parameter" (bounce via-parameter (- n 1))))

(define (pick n) (if (= 0 (remainder n 2)) left right))
(define (left n) (if (= n 0) #\l (goto (pick (- n 1)) (- n 1))))
(define (right n) (if (= n 0) #\r (goto (pick (- n 1)) (- n 1))))

(define (generic-ping n x) (if (= n 0) x (generic-pong (- n 1) x)))
(define (generic-pong n x) (generic-ping n x))

(define (reentrant depth n)
  (cond ((> n 0) (partner depth (- n 1)))
        ((= depth 0) 1)
        (else (+ (reentrant (- depth 1) 1000) depth (partner (- depth 1) 1000)))))
(define (partner depth n) (reentrant depth n))

(define (main argc argv)
  (let* ((n (* argc 3000000))
         (first (make-state add-half (null-pointer)))
         (second (make-state add-one first)))
    (set-state-next! first second)
    (show (add-half first n 0.0))
    (receive (sum even?) (few n 0) (show sum) (show even?))
    (show (rotate (+ n 1) 1 2 3))
    (show (through-and n))
    (tick n)
    (show *ticks*)
    (show (via-parameter n))
    (show (left n))
    (show (generic-ping n 1.5))
    (show (generic-ping n "same"))
    (show (reentrant 3 n))
    (letrec ((up (lambda (i) (if (= i n) argc (down (+ i 2)))))
             (down (lambda (i) (up (- i 1)))))
      (show (+ (up 0) (down 1))))
    0))
