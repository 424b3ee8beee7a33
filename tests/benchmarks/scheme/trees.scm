;;; Short-lived trees of many sizes, built both ways while a large tree and an array
;;; stay alive: the collector's work.

(define (make-node left right) (vector left right 0 0))

(define (bottom-up depth)
  (if (= depth 0)
      (make-node #f #f)
      (make-node (bottom-up (- depth 1)) (bottom-up (- depth 1)))))

(define (top-down depth)
  (let ((root (make-node #f #f)))
    (let populate ((node root) (depth depth))
      (if (> depth 0)
          (begin
            (vector-set! node 0 (make-node #f #f))
            (vector-set! node 1 (make-node #f #f))
            (populate (vector-ref node 0) (- depth 1))
            (populate (vector-ref node 1) (- depth 1)))))
    root))

(define (size tree)
  (if tree (+ 1 (size (vector-ref tree 0)) (size (vector-ref tree 1))) 0))

(define (nodes-at depth) (- (expt 2 (+ depth 1)) 1))

(define stretched (size (bottom-up 18)))
(define long-lived (top-down 16))
(define array (make-vector 500000 0))

(do ((i 0 (+ i 1)))
    ((= i 250000))
  (vector-set! array i (/ 1. (+ i 1))))

(do ((depth 4 (+ depth 2)))
    ((> depth 16))
  (do ((i (quotient (* 2 (nodes-at 18)) (nodes-at depth)) (- i 1)))
      ((= i 0))
    (top-down depth)
    (bottom-up depth)))

(write (list stretched (size long-lived) (= (vector-ref array 1023) (/ 1. 1024))))
(newline)
