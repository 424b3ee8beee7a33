; Promises, and continuations that respect `dynamic-wind`.

(define-syntax delay
  (syntax-rules ()
    ((_ expression) (make-promise (lambda () expression)))))

(define (make-promise compute)
  (let ((result '()))
    (lambda ()
      (if (null? result)
          (let ((value (compute)))
            ; Computing the value may have forced this same promise.
            (if (null? result) (set! result (list value)))))
      (car result))))

(define (force promise)
  (if (procedure? promise) (promise) promise))

; The (before . after) of each `dynamic-wind` in progress, innermost first.
(define *winds* '())

(define (dynamic-wind before during after)
  (before)
  (set! *winds* (cons (cons before after) *winds*))
  (call-with-values during
    (lambda results
      (set! *winds* (cdr *winds*))
      (after)
      (apply values results))))

(define (wind-to! target)
  (cond ((eq? *winds* target))
        ((>= (length *winds*) (length target))
         (let ((after (cdar *winds*)))
           (set! *winds* (cdr *winds*))
           (after)
           (wind-to! target)))
        (else
         (wind-to! (cdr target))
         ((caar target))
         (set! *winds* target))))

(define (call-with-current-continuation receiver)
  (let ((winds *winds*))
    (%call/cc
     (lambda (return)
       (receiver (lambda results
                   (wind-to! winds)
                   (apply return results)))))))

(define call/cc call-with-current-continuation)
