; Recursion goes through a record or a vector, and records may have parameters.
(define-data-type (tree a) (leaf) (branch (node (node a))))

(define-record-type (node a) :node
  (make-node left item right)
  (left (tree a) node-left set-node-left!)
  (item a node-item)
  (right (tree a) node-right set-node-right!))

(define-data-type json
  (number (value integer))
  (text (value (^ char)))
  (array (length integer) (items (^ json))))

(define-record-type (link a) :link
  (make-link item rest)
  (item a link-item)
  (rest (link a) link-rest))

(define (insert tree item less?)
  (match tree
    ((leaf) (branch (make-node (leaf) item (leaf))))
    ((branch node)
     (if (less? item (node-item node))
         (set-node-left! node (insert (node-left node) item less?))
         (set-node-right! node (insert (node-right node) item less?)))
     tree)))

(define (walk tree visit)
  (match tree
    ((leaf) (unspecific))
    ((branch node)
     (walk (node-left node) visit)
     (visit (node-item node))
     (walk (node-right node) visit))))

(define (print-json value)
  (match value
    ((number n) (display n))
    ((text s) (display s))
    ((array length items)
     (display "[")
     (do ((i 0 (+ i 1))) ((= i length))
       (display (if (> i 0) "," ""))
       (print-json (vector-ref items i)))
     (display "]"))))

(define (array-of-two a b)
  (let ((items (make-vector 2 a)))
    (vector-set! items 0 a)
    (vector-set! items 1 b)
    (array 2 items)))

(define (map-links f links)
  (if (null-pointer? links)
      (null-pointer)
      (make-link (f (link-item links)) (map-links f (link-rest links)))))

(define (links-length links)
  (if (null-pointer? links) 0 (+ 1 (links-length (link-rest links)))))

(define static-tree (insert (insert (insert (leaf) 2.5 <) 0.5 <) 1.5 <))
(define static-json (array-of-two (number 1) (array-of-two (text "two") (number 3))))
(define static-links (make-link "a" (make-link "bcd" (null-pointer))))

(define (main argc argv)
  (define (spaced x) (display x) (display " "))
  (walk (insert static-tree 1.0 <) spaced)
  (newline)
  (let ((centre (* argc 5)) (total 0))
    (do ((i 0 (+ i 1))
         (tree (leaf) (insert tree (* i 3) (lambda (a b) (< (abs (- a centre)) (abs (- b centre)))))))
        ((= i 5) (walk tree (lambda (n) (set! total (+ total n)) (spaced n)))))
    (display total)
    (newline))
  (print-json (array-of-two static-json (number argc)))
  (newline)
  (let ((lengths (map-links string-length static-links)))
    (spaced (link-item (link-rest lengths)))
    (display (links-length (make-link lengths (make-link lengths (make-link lengths (null-pointer))))))
    (newline))
  0)
