;;; (u8vector element ...) and its kin, which make a vector of their operands.

(define-syntax one
  (syntax-rules ()
    ((_ element) 1)))

(define-syntax vector-of
  (syntax-rules ()
    ((_ make element ...)
     (let ((vector (make (+ (one element) ...)))
           (index 0))
       (define (add! value)
         (unless (null-pointer? vector)
           (vector-set! vector index value))
         (set! index (+ index 1)))
       (add! element) ...
       vector))))

(define-syntax define-constructors
  (syntax-rules ()
    ((_ (name make) ...)
     (begin
       (define-syntax name
         (syntax-rules ()
           ((_ . elements) (%with-operands (vector-of make) . elements))))
       ...))))

(define-constructors
  (u8vector make-u8vector) (s8vector make-s8vector)
  (u16vector make-u16vector) (s16vector make-s16vector)
  (u32vector make-u32vector) (s32vector make-s32vector)
  (u64vector make-u64vector) (s64vector make-s64vector)
  (f32vector make-f32vector) (f64vector make-f64vector))
