; `let/ec`: out of loops, out of closures given to known procedures, and out of recursion.
(define (show value) (display value) (display " "))

(define-record-type tree :tree (make-tree left item right)
  (left tree tree-left) (item integer tree-item) (right tree tree-right))

(define (grow low high)
  (if (> low high)
      (null-pointer)
      (let ((middle (quotient (+ low high) 2)))
        (make-tree (grow low (- middle 1)) middle (grow (+ middle 1) high)))))

(define (walk visit tree)
  (unless (null-pointer? tree)
    (walk visit (tree-left tree))
    (visit (tree-item tree))
    (walk visit (tree-right tree))))

(define (count-up visit i) (visit i) (count-up visit (+ i 1)))

(define (root n)
  (let/ec return
    (do ((i 0 (+ i 1))) (#f) (when (>= (* i i) n) (return i)))
    -1))

(define (pair-summing numbers sum)
  (let/ec return
    (flexvector-for-each
     (lambda (a) (flexvector-for-each (lambda (b) (when (= (+ a b) sum) (return a b))) numbers))
     numbers)
    (values 0 0)))

(define (first-above tree limit)
  (let/ec return
    (walk (lambda (n) (show n) (when (> n limit) (return (some (inexact n))))) tree)
    (none)))

;; Two escapes go through one recursion, and an inner form starts anew for each item.
(define (two-levels tree)
  (let/ec outer
    (walk (lambda (a)
            (show (let/ec inner
                    (walk (lambda (b)
                            (cond ((= (* a b) 12) (outer "outer"))
                                  ((> b a) (inner b))
                                  ((= a 4) (show "."))))
                          tree)
                    0)))
          tree)
    "neither"))

;; Each activation has its own escape: the innermost leaves the outermost.
(define (descend depth leave)
  (if (= depth 0)
      (leave 7)
      (+ 100 (let/ec unused (descend (- depth 1) leave)))))

(define (skip-and-stop)
  (let ((i 0))
    (let/ec break
      (while #t
        (set! i (+ i 1))
        (let/ec continue
          (when (even? i) (continue))
          (when (> i 5) (break))
          (display i))))
    i))

;; The body is in tail position, so this takes no stack.
(define (spin n)
  (let/ec return
    (when (= n 0) (return "spun"))
    (goto spin (- n 1))))

(define (either value fail?) (let/ec return (when fail? (return (none))) (some value)))

(define early (root 50))
(define early-search (let/ec k (walk (lambda (n) (when (> n 2) (k n))) (grow 1 9)) 0))

(define (main argc argv)
  (let ((numbers (make-flexvector)) (tree (grow 1 7)))
    (walk (lambda (n) (flexvector-add-back! numbers n)) tree)
    (show (root (* argc 10))) (show early) (show early-search)
    (receive (a b) (pair-summing numbers 10) (show a) (show b))
    (receive (a b) (pair-summing numbers 99) (show a) (show b))
    (newline)
    (show (option-value-or (first-above tree 2) 0.0))
    (show (option-value-or (first-above tree 9) 0.0))
    (newline)
    (show (two-levels tree))
    (show (let/ec k (descend 3 (lambda (n) (k n)))))
    (show (let/ec k (count-up (lambda (i) (when (= i 1000000) (k i))) argc)))
    (newline)
    (show (skip-and-stop))
    (show (spin 1000000))
    (show (some? (either 1 #t))) (show (option-value-or (either "a" #f) "b"))
    (show (+ 1 (let/ec k (* 10 (k 2)))))
    (show (if (let/ec k (when (= argc 1) (k #f)) #t) "yes" "no"))
    (show (let/ec k
            (define (check n) (if (< n 0) (k 0) n))
            (+ (check argc) (check (- argc)))))
    (newline)
    0))
