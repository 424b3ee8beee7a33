;;; Allocation.
;;;
;;; Allocating never moves an object.  When the heap fills, it takes more memory
;;; and asks for a collection, which the machine runs once the current
;;; instruction is over and every live value is in a root.  So the reader, the
;;; compiler and the primitives may hold values in ordinary variables.

(define-record-type region :region
  (make-region start top end)
  (start (^ integer) region-start)
  (top (^ integer) region-top set-region-top!)  ; behind *FREE* in the newest region
  (end (^ integer) region-end))

(define megabyte (* 1024 1024))

;;; The region that the last collection filled, then any taken since.
(define regions (make-flexvector))

(define *free* (null-pointer))
(define *limit* (null-pointer))         ; allocating past it asks for a collection
(define *collection-wanted?* #f)
(define *in-use-when-asked* 0)

(define *heap-size* (* 4 megabyte))     ; collect when this much is in use
(define *heap-limit* (* 512 megabyte))  ; more live data than this is an error

(define (heap-size) *heap-size*)
(define (heap-limit) *heap-limit*)
(define (collection-wanted?) *collection-wanted?*)

(define (initialize-heap! limit)
  (set! *heap-limit* limit)
  (set! *heap-size* (min *heap-size* limit))
  (enter-region! (new-region *heap-size*))
  (set-limit!))

(define (bytes-after pointer size) (pointer+ pointer (quotient size word-size)))
(define (bytes-between start end) (words (pointer-difference end start)))

(define (new-region size)
  (let ((start (cast (^ integer) (allocate-memory size))))
    (when (null-pointer? start)
      (error "scheme-vm: the system has no more memory"))
    (make-region start start (bytes-after start size))))

(define (deallocate-region region)
  (deallocate (region-start region))
  (deallocate region))

(define (region-size region)
  (bytes-between (region-start region) (region-end region)))

(define (newest-region)
  (flexvector-ref regions (- (flexvector-length regions) 1)))

(define (enter-region! region)
  (flexvector-add-back! regions region)
  (set! *free* (region-start region)))

(define (request-collection!)
  (unless *collection-wanted?*
    (set! *collection-wanted?* #t)
    (set! *in-use-when-asked* (heap-in-use))))

(define (allocate count)                ; of words
  (when (< (pointer-difference *limit* *free*) count)
    (pass-limit! count))
  (let ((start *free*))
    (set! *free* (pointer+ start count))
    start))

(define (pass-limit! count)
  (request-collection!)
  (when (< (pointer-difference (region-end (newest-region)) *free*) count)
    (set-region-top! (newest-region) *free*)
    (enter-region! (new-region (max (words count) megabyte))))
  (set! *limit* (region-end (newest-region))))

(define (for-each-region visit)
  (set-region-top! (newest-region) *free*)
  (flexvector-for-each visit regions))

(define (heap-in-use)
  (let ((total 0))
    (for-each-region
     (lambda (region)
       (set! total (+ total (bytes-between (region-start region) (region-top region))))))
    total))

;;; Whatever can allocate without bound in one instruction asks this as it goes.

(define (heap-overrun?)
  (and *collection-wanted?*
       (> (- (heap-in-use) *in-use-when-asked*) *heap-limit*)))

;;; Calls (VISIT pointer) for each word from START that is not raw data.  (END) is
;;; asked every time, because the collector's end moves on as it works.

(define (scan-words visit start end)
  (let ((at start))
    (while (pointer<? at (end))
      (cond ((raw-header? (deref at))
             (set! at (pointer+ at (footprint (deref at)))))
            (else
             (visit at)
             (set! at (pointer+ at 1)))))))

(define (for-each-heap-word visit)
  (for-each-region
   (lambda (region)
     (scan-words visit (region-start region) (lambda () (region-top region))))))

;;; A root is a numbered variable that the collector keeps up to date.

(define roots (make-flexvector))

(define (make-root value)
  (flexvector-add-back! roots value)
  (- (flexvector-length roots) 1))

(define (root-ref root) (flexvector-ref roots root))
(define (root-set! root value) (flexvector-set! roots root value))
