;;; Filling and copying parts of vectors.  The end may be left out only for a
;;; vector made at top level, since no other knows its length.

(define (fill-range! vector value start end)
  (do ((i start (+ i 1)))
      ((>= i end) (unspecific))
    (vector-set! vector i value)))

;;; The direction is chosen so that ranges of one vector may overlap.

(define (copy-range! to at from start end)
  (let ((count (- end start)))
    (if (<= at start)
        (do ((i 0 (+ i 1)))
            ((>= i count) (unspecific))
          (vector-set! to (+ at i) (vector-ref from (+ start i))))
        (do ((i (- count 1) (- i 1)))
            ((< i 0) (unspecific))
          (vector-set! to (+ at i) (vector-ref from (+ start i)))))))

(define-syntax vector-fill!
  (syntax-rules ()
    ((_ vector value) (vector-fill! vector value 0))
    ((_ vector value start) (let ((target vector) (fill value) (first start))
                              (fill-range! target fill first (vector-length target))))
    ((_ vector value start end) (fill-range! vector value start end))))

(define-syntax vector-copy!
  (syntax-rules ()
    ((_ to at from) (vector-copy! to at from 0))
    ((_ to at from start) (let ((target to) (index at) (source from) (first start))
                            (copy-range! target index source first (vector-length source))))
    ((_ to at from start end) (copy-range! to at from start end))))
