; `or`, `values` and guards in a `match`, and matches that list a whole enumeration.
(define-enumeration op (add sub neg))
(define-data-type shape (point) (circle (r integer)) (square (side integer))
  (box (w integer) (h integer)))

(define (show value) (display value) (display " "))

(define (size s)
  (match s
    ((or (point) (circle 0) (box 0 _) (box _ 0)) 0)
    ((or (circle n) (square n) (box n 1) (box 1 n)) n)
    ((box w h) (guard (= w h)) (- w))
    ((box w h) (* w h))))

(define (arity o)
  (match o ((or (enum op add) (enum op sub)) 2) ((enum op neg) 1)))

(define (both a b)
  (match (values a b)
    ((values (some x) (some y)) (guard (< x y)) "rising")
    ((values (some _) (some _)) "other")
    ((or (values (none) (some _)) (values (some _) (none))) "one")
    (_ "neither")))

(define (mixed o flag)
  (match (values o flag)
    ((values (enum op add) #t) 1)
    ((values (or (enum op sub) (enum op neg)) #t) 2)
    ((values _ #f) 3)))

;; A guard runs once, for the first alternative that matches, and may assign its variables.
(define (once s)
  (match s
    ((or (box n 1) (box 1 n)) (guard (begin (show "guard") (set! n (* n 10)) (> n 10))) n)
    (_ -1)))

(define (describe status)
  (match status
    ((enum errors no-errors) "fine")
    ((or (enum errors file-not-found) (enum errors invalid-port)) "missing")
    (_ "other")))

(define (every-status status)
  (match status
    ((enum errors parse-error) 1)
    ((enum errors no-errors) 0)
    ((or (enum errors file-not-found) (enum errors out-of-memory) (enum errors invalid-port)) 2)))

;; The program's own `guard`, `or` and `values` mean what it says.
(define (own-names n)
  (define (guard test) (show test))
  (define-data-type pair (or (a integer) (b integer)) (values (a integer)))
  (match (or n 2)
    ((or guarded _) (guard (> guarded 5)) guarded)
    ((values or) or)))

(define at-top-level (size (box 1 6)))

(define (main)
  (show (size (point))) (show (size (box 3 0))) (show (size (square 4))) (show (size (box 1 5)))
  (show (size (box 3 3))) (show (size (box 3 4))) (show at-top-level) (newline)
  (show (arity (enum op sub))) (show (arity (enum op neg))) (newline)
  (show (both (some 1) (some 2))) (show (both (some 2) (some 1)))
  (show (both (none) (some 1))) (show (both (some 1) (none))) (show (both (none) (none))) (newline)
  (show (mixed 0 #t)) (show (mixed 2 #t)) (show (mixed 9 #f)) (newline)
  (show (once (box 1 1))) (show (once (box 1 2))) (newline)
  (match (open-input-file "no-such-file")
    ((values _ (enum errors no-errors)) (show "opened"))
    ((values _ status) (show (describe status)) (show (every-status status))))
  (show (describe 0)) (show (describe -5)) (newline)
  (show (own-names 1)) (newline)
  (arity 3)
  (show "not reached")
  0)
