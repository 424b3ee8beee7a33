;;; How the rest of the library gets memory.

(define (allocated pointer)
  (if (null-pointer? pointer)
      (error "out of memory")
      pointer))

(define (new-string length)
  (allocated (make-string length)))

;;; Storage made at top level becomes static data, which a container must not
;;; free when it grows later.

(define (at-top-level?) (%at-top-level?))
