;;; Vectors that grow at the back and check their indices.

(define-record-type (flexvector a) :flexvector
  (new-flexvector items length capacity static?)
  (items (^ a) flexvector-items set-items!)
  (length integer flexvector-length set-length!)
  (capacity integer capacity set-capacity!)
  (static? boolean static-items? set-static-items?!))

(define (make-flexvector)
  (allocated (new-flexvector (null-pointer) 0 0 #f)))

(define (deallocate-flexvector flexvector)
  (release-items! flexvector)
  (deallocate flexvector))

(define (release-items! flexvector)
  (unless (static-items? flexvector)
    (deallocate (flexvector-items flexvector))))

(define (flexvector-empty? flexvector)
  (= (flexvector-length flexvector) 0))

;;; A negative index is a very large unsigned one, so one test serves both ends.

(define (checked-index flexvector index)
  (if (< (integer->unsigned index) (integer->unsigned (flexvector-length flexvector)))
      index
      (error "flexvector index out of range" index (flexvector-length flexvector))))

(define (flexvector-ref flexvector index)
  (vector-ref (flexvector-items flexvector) (checked-index flexvector index)))

(define (flexvector-set! flexvector index item)
  (vector-set! (flexvector-items flexvector) (checked-index flexvector index) item))

(define (grow! flexvector example)
  (let* ((larger (max 8 (* 2 (capacity flexvector))))
         (resized (if (static-items? flexvector)
                      (null-pointer)
                      (%try-resize (flexvector-items flexvector) larger))))
    (set-items! flexvector
                (if (null-pointer? resized) (move-items flexvector larger example) resized))
    (set-capacity! flexvector larger)
    (set-static-items?! flexvector (at-top-level?))))

(define (move-items flexvector capacity example)
  (let ((items (allocated (make-vector capacity example))))
    (vector-copy! items 0 (flexvector-items flexvector) 0 (flexvector-length flexvector))
    (release-items! flexvector)
    items))

(define (flexvector-add-back! flexvector item)
  (let ((length (flexvector-length flexvector)))
    (when (= length (capacity flexvector))
      (grow! flexvector item))
    (vector-set! (flexvector-items flexvector) length item)
    (set-length! flexvector (+ length 1))))

(define (flexvector-remove-back! flexvector)
  (let* ((last (- (flexvector-length flexvector) 1))
         (item (flexvector-ref flexvector last)))
    (set-length! flexvector last)
    item))

(define (flexvector-clear! flexvector)
  (set-length! flexvector 0))

(define (flexvector-for-each visit flexvector)
  (do ((i 0 (+ i 1)))
      ((>= i (flexvector-length flexvector)) (unspecific))
    (visit (vector-ref (flexvector-items flexvector) i))))
