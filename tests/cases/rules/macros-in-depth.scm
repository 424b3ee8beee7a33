; Hygiene, generated definitions, nested ellipses and transformers that compute.
(define (show x) (display x) (newline))

(define (uses-later n) (later n))
(define-syntax later (syntax-rules () ((_ x) (* x 3))))

(define-syntax define-counter
  (syntax-rules ()
    ((_ next!) (begin (define count 0) (define (next!) (set! count (+ count 1)) count)))))
(define-counter first!)
(define-counter second!)
(define count 100)

(define-syntax define-folder
  (syntax-rules ()
    ((_ name operator)
     (define-syntax name
       (syntax-rules ()
         ((_ x) x)
         ((_ x y (... ...)) (operator x (name y (... ...)))))))))
(define-folder subtract-right -)

(define-syntax sum-of-products (syntax-rules () ((_ (x ...) ...) (+ (* x ...) ...))))
(define-syntax flatten (syntax-rules () ((_ (x ...) ...) (+ x ... ...))))
(define-syntax last-two (syntax-rules () ((_ x ... y z) (- y z))))
(define-syntax own-dots (syntax-rules ::: () ((_ #(x :::) . y) (+ x ::: . y))))
(define-syntax arrow? (syntax-rules (=>) ((_ =>) #t) ((_ other) #f)))

(define-syntax factorial-digits
  (lambda (form rename compare)
    (let loop ((n (cadr form)) (product 1))
      (if (= n 0) (number->string product) (loop (- n 1) (* n product))))))

(define-syntax with-it
  (lambda (form rename compare)
    `(,(rename 'let) ((it ,(cadr form))) ,@(cddr form))))

(define-syntax first-negative
  (lambda (form rename compare)
    (call-with-current-continuation
     (lambda (return)
       (for-each (lambda (n) (if (negative? n) (return n))) (cdr form))
       0))))

(define (main argc argv)
  (show (uses-later argc))
  (first!)
  (show (+ (* 10 (first!)) (second!) count))
  (show (subtract-right 10 4 argc))
  (show (sum-of-products (2 3) () (argc 4 5)))
  (show (flatten (1 2) () (3)))
  (show (last-two 1 2 9 argc))
  (show (own-dots #(1 2) 3 4))
  (show (arrow? =>))
  (show (let ((=> 1)) (arrow? =>)))
  (show (let ((else #f)) (cond (else 1) (#t 2))))
  (show (let ((if +) (let 2) (* 0)) (or (= (if let 1) (later argc)) #f)))
  (show (factorial-digits 25))
  (show (let ((let 4)) (with-it (+ let 1) (* it it))))
  (show (first-negative 3 -8 -9))
  (let ((x 1))
    (let-syntax ((outer (syntax-rules () ((_) x))))
      (let ((x 2))
        (define-syntax inner (syntax-rules () ((_) (+ (* 10 x) (outer)))))
        (show (inner)))))
  0)
