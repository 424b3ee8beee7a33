;;; An option of a record is one pointer in C.  Its record may itself be null.

(define-record-type link :link
  (make-link item next)
  (item integer link-item)
  (next (option link) link-next set-link-next!))

(define-struct spot (x u8))
(define-data-type tree (leaf) (branch (node link)))
(define-data-type holder (empty) (holding (chain (option link)) (count integer)))

(define (show-chain chain)
  (match chain
    ((none) (display "end") (newline))
    ((some link)
     (cond ((null-pointer? link) (display "null") (newline))
           (else (display (link-item link)) (display " ") (show-chain (link-next link)))))))

(define ring (make-link 1 (none)))
(set-link-next! ring (some (make-link 2 (some (null-pointer)))))

(define made-early (vector (none) (some ring) (some (null-pointer))))
(define *holder* (holding (some ring) 3))
(define *nested* (some (some ring)))
(define spots (make-vector 2 (zero-of spot)))
(define *spot* (some (pointer+ spots 1)))

(define (pick n)
  (case n
    ((0) (none))
    ((1) (some (null-pointer)))
    (else (some (make-link n (pick (- n 1)))))))

(define (show-nested nested)
  (match nested
    ((none) (display "nothing") (newline))
    ((some chain) (show-chain chain))))

(define (depth tree)
  (match tree ((leaf) 0) ((branch link) (link-item link))))

(define (main)
  (do ((i 0 (+ i 1)))
      ((= i 3))
    (show-chain (vector-ref made-early i))
    (show-chain (pick i))
    (display (depth (if (= i 1) (branch ring) (leaf))))
    (newline))
  (show-chain (vector-ref (make-vector 2 (none)) 1))
  (match *holder* ((holding chain count) (show-chain chain)) ((empty) (unspecific)))
  (set! *holder* (empty))
  (show-nested *nested*)
  (set! *nested* (some (pick 0)))
  (show-nested *nested*)
  (set! *nested* (none))
  (show-nested *nested*)
  (match *spot* ((some spot) (display (pointer-difference spot spots))) ((none) (display "none")))
  (set! *spot* (none))
  (newline)
  0)
