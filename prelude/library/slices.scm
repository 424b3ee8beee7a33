;;; Slices: a pointer and a length, passed by value and checked on every access.

(define-struct (slice t) (items (^ t)) (length integer))

(define (vector->slice vector start end)
  (unless (<= 0 start end)
    (error "slice bounds out of order" start end))
  ;; An empty flexvector has no items to point into.
  (make-slice (if (= start 0) vector (pointer+ vector start)) (- end start)))

(define (string->slice string)
  (make-slice string (string-length string)))

(define (subslice slice start end)
  (if (<= 0 start end (slice-length slice))
      (vector->slice (slice-items slice) start end)
      (error "subslice out of range" start end (slice-length slice))))

;;; A negative index is a very large unsigned one, so one test serves both ends.

(define (checked-index slice index)
  (if (< (integer->unsigned index) (integer->unsigned (slice-length slice)))
      index
      (error "slice index out of range" index (slice-length slice))))

(define (slice-ref slice index)
  (vector-ref (slice-items slice) (checked-index slice index)))

(define (slice-set! slice index item)
  (vector-set! (slice-items slice) (checked-index slice index) item))

(define (slice=? a b)
  (and (= (slice-length a) (slice-length b))
       (let loop ((i 0))
         (or (= i (slice-length a))
             (and (eq? (vector-ref (slice-items a) i) (vector-ref (slice-items b) i))
                  (loop (+ i 1)))))))

(define (code-of item)
  (cond ((%same-type? #\a item) (char->ascii (%as-type-of #\a item)))
        ((%same-type? 0 item) (%as-type-of 0 item))
        (else (%refuse "`slice-hash` takes a slice of characters or of integers"))))

(define (slice-hash slice)
  (do ((i 0 (+ i 1))
       (hash 0 (* (bitwise-xor hash (code-of (vector-ref (slice-items slice) i))) 16777619)))
      ((= i (slice-length slice)) hash)))

(define (slice->string slice)
  (let ((string (new-string (slice-length slice))))
    (vector-copy! string 0 (slice-items slice) 0 (slice-length slice))
    string))
