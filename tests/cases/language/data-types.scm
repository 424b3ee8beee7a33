; Data types are values: built at top level and at run time, stored, passed and returned.
(define-data-type (option a) (none) (some (value a)))
(define-data-type light (red) (amber) (green))
(define-data-type (pair a b) (pair (first a) (second b)))
(define-data-type shape
  (dot)
  (circle (radius float))
  (label (text (^ char)) (colour light) (visible boolean)))

(define (show x) (display x) (newline))

(define (after light)
  (match light ((red) (green)) ((green) (amber)) ((amber) (red))))

(define (light->string light)
  (match light ((red) "red") ((amber) "amber") ((green) "green")))

(define (classify nested)
  (match nested
    ((some (some 0)) "zero")
    ((some (some n)) (if (< n 0) "negative" "positive"))
    ((some _) "hollow")
    ((none) "nothing")))

(define (map-option f option)
  (match option ((some x) (some (f x))) ((none) (none))))

(define (value-or option default)
  (match option ((some x) x) (_ default)))

(define (swap p)
  (match p ((pair a b) (pair b a))))

(define (describe shape)
  (match shape
    ((dot) (show "dot"))
    ((circle r) (show (* r 2.0)))
    ((label text (red) #t) (show text))
    ((label _ colour _) (show (light->string colour)))))

(define shapes (make-vector 4 (dot)))
(vector-set! shapes 1 (circle 1.25))
(vector-set! shapes 2 (label "stop" (red) #t))
(vector-set! shapes 3 (label "go" (after (red)) #t))

(define at-top-level (classify (some (some -4))))
(define *latest* (none))

(define (halves n)
  (if (= 0 (remainder n 2))
      (values (some (quotient n 2)) (green))
      (values (none) (red))))

(define (main argc argv)
  (show at-top-level)
  (show (classify (some (some (- argc 1)))))
  (show (classify (some (some argc))))
  (show (classify (some (none))))
  (show (classify (none)))
  (do ((i 0 (+ i 1)) (light (red) (after light)))
      ((= i 4))
    (show (light->string light))
    (show (eq? light (red)))
    (describe (vector-ref shapes i)))
  (show (value-or (map-option (lambda (n) (+ n argc)) (some 41)) 0))
  (show (value-or (map-option string-length (none)) -1))
  (show (value-or (map-option inexact (some argc)) 0.0))
  (match (swap (pair argc "one"))
    ((pair text number) (show text) (show number)))
  (let ((before *latest*))
    (set! *latest* (some #\x))
    (show (value-or before #\-))
    (show (value-or *latest* #\-)))
  (receive (half light) (halves (* argc 10))
    (show (value-or half 0))
    (show (light->string light)))
  (let ((makers (make-vector 2 some)))
    (vector-set! makers 0 (lambda (n) (none)))
    (vector-set! makers 1 some)
    (show (value-or ((vector-ref makers argc) 7) 0)))
  0)
