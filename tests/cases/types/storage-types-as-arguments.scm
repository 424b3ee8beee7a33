; A storage type as the argument of a generic type narrows what is kept, at top level too.
(define-record-type (box a) :box (make-box item) (item a box-item set-box-item!))
(define-data-type (pair a b) (pair (first a) (second b)))
(define-record-type shelf :shelf
  (make-shelf small maybe both nested)
  (small (box s8) shelf-small)
  (maybe (option u8) shelf-maybe set-shelf-maybe!)
  (both (pair f32 integer) shelf-both)
  (nested (flexvector (option u16)) shelf-nested))

(define (show n) (display n) (display " "))

(define (new-shelf)
  (make-shelf (make-box 200) (some 300) (pair 0.1 300) (make-flexvector)))

(define (use-shelf shelf keep)
  (keep (box-item (shelf-small shelf)))
  (set-box-item! (shelf-small shelf) 129)
  (keep (box-item (shelf-small shelf)))
  (keep (option-value-or (shelf-maybe shelf) 0))
  (match (shelf-both shelf)
    ((pair x n) (keep (if (= x 0.1) 0 1)) (keep n)))
  (do ((i 0 (+ i 1))) ((= i 20))
    (flexvector-add-back! (shelf-nested shelf) (some (+ 65536 i))))
  (keep (option-value-or (flexvector-ref (shelf-nested shelf) 19) 0)))

(define seen-at-top-level (make-flexvector))
(use-shelf (new-shelf) (lambda (n) (flexvector-add-back! seen-at-top-level n)))

(define bytes (the (flexvector u8) (make-flexvector)))
(flexvector-add-back! bytes 511)
(define first-byte (flexvector-ref bytes 0))

; Only its use in `main` says how this one stores numbers.
(define later (make-flexvector))
(flexvector-add-back! later 257)

(define whole (some 300))

; Only its caller says so for this one.
(define (filled n)
  (let ((all (make-flexvector)))
    (flexvector-add-back! all n)
    (show (flexvector-ref all 0))
    all))

(define (main argc argv)
  (use-shelf (new-shelf) show)
  (newline)
  (flexvector-for-each show seen-at-top-level)
  (newline)
  (show first-byte)
  (do ((i 0 (+ i 1))) ((= i 10)) (flexvector-add-back! bytes (+ 250 i)))
  (show (u8vector-ref (flexvector-items bytes) 10))
  (show (flexvector-ref (if (> argc 0) later bytes) 0))
  (show (option-value-or (the (option u8) whole) 0))
  (show (option-value-or whole 0))
  (the (flexvector s16) (filled 65535))
  (let ((table (the (hash-table integer u8) (make-hash-table))))
    (do ((i 0 (+ i 1))) ((= i 40)) (hash-table-set! table (* i 1000) (* i 10) integer-hash =))
    (show (option-value-or (hash-table-ref table 39000 integer-hash =) 0)))
  (newline)
  0)
