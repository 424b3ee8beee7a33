;;; How the rest of the library gets memory.

(define (allocated pointer)
  (if (null-pointer? pointer)
      (error "out of memory")
      pointer))

(define (new-string length)
  (allocated (make-string length)))

;;; Storage made at top level becomes static data, which a container must not
;;; free when it grows later.  MAKE-VECTOR tells the two times apart: only at top
;;; level does it fill.

(define (at-top-level?)
  (let* ((probe (allocated (make-vector 1 #t)))
         (filled? (vector-ref probe 0)))
    (deallocate probe)
    filled?))
