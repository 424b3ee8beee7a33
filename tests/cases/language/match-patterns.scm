; The first clause that fits wins, and the subject is computed once.
(define-data-type (both a b) (both (left a) (right b)))
(define-enumeration suit (clubs hearts spades))

(define (show x) (display x) (newline))

(define (fizz n)
  (match (both (remainder n 3) (remainder n 5))
    ((both 0 0) (show "fizzbuzz"))
    ((both 0 _) (show "fizz"))
    ((both _ 0) (show "buzz"))
    (_ (show n))))

(define (exclusive a b)
  (match (both a b)
    ((both #t #f) 1)
    ((both #f #t) 2)
    ((both same _) (if same 3 4))))

(define (kind char)
  (match char (#\a "letter") (#\space "blank") (#\xff "high") (else "other")))

(define (suit-name suit-number)
  (match suit-number
    ((enum suit clubs) "clubs")
    ((enum suit hearts) "hearts")
    (-1 "joker")
    (_ "spades")))

(define *calls* 0)
(define (next!) (set! *calls* (+ *calls* 1)) *calls*)

(define-syntax first-or-double
  (syntax-rules ()
    ((_ subject x) (match subject ((both 0 value) (+ value x)) ((both value _) (* 2 value))))))

(define (count-down n total)
  (match n
    (0 total)
    (n (goto count-down (- n 1) (+ total n)))))

(define (main argc argv)
  (do ((n 9 (+ n argc))) ((> n 15)) (fizz n))
  (show (+ (* 1000 (exclusive #t #f)) (* 100 (exclusive #f #t))
           (* 10 (exclusive (= argc 1) #t)) (exclusive #f (= argc 2))))
  (show (kind (ascii->char (+ argc 96))))
  (show (kind (ascii->char (+ argc 254))))
  (show (kind #\space))
  (show (kind #\b))
  (do ((n -1 (+ n 1))) ((= n 3)) (show (suit-name n)))
  (show (match (next!) (2 "twice") (3 "thrice") (n (if (= n *calls*) "once" "changed"))))
  (let ((value 100))
    (show (first-or-double (both 0 argc) value)))
  (match (both argc 2)
    ((both a b)
     (define sum (+ a b))
     (set! a (* sum 10))
     (show a)))
  (show (count-down 50000 0))
  0)
