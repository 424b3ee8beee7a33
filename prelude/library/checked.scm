;;; Arithmetic that says when its result does not fit in a word.

(define-syntax unless-overflow
  (syntax-rules ()
    ((_ operation)
     (receive (overflow? result) operation
       (if overflow? (none) (some result))))))

(define (checked+ a b) (unless-overflow (%checked+ a b)))
(define (checked- a b) (unless-overflow (%checked- a b)))
(define (checked* a b) (unless-overflow (%checked* a b)))
