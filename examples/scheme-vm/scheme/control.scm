;;; Applying, multiple values, continuations, DYNAMIC-WIND and promises.

(define (default-object? value) (eq? value #!default))

(define (given-or value default)
  (if (eq? value #!default) default value))

(define (has-type? value type)
  (eq? (record-type value) type))

(define (list* first . rest)
  (if (null? rest)
      first
      (cons first (apply-to-list list* rest))))

(define (apply procedure first . rest)
  (apply-to-list procedure (if (null? rest) first (cons first (apply-to-list list* rest)))))

;;; Any number of values but one travels as a record.

(define (pack-values items)
  (if (and (pair? items) (null? (cdr items)))
      (car items)
      (record 'multiple-values items)))

(define (unpack-values value)
  (if (has-type? value 'multiple-values) (record-ref value 1) (list value)))

(define (values . items)
  (pack-values items))

(define (call-with-values producer consumer)
  (apply-to-list consumer (unpack-values (producer))))

;;; The dynamic extents that control is in, innermost first, each a pair of thunks.

(define winds '())

(define (dynamic-wind before during after)
  (before)
  (set! winds (cons (cons before after) winds))
  (let ((result (during)))
    (set! winds (cdr winds))
    (after)
    result))

(define (travel-to! target)
  (let ((shared (shared-tail winds target)))
    (let leave ()
      (unless (eq? winds shared)
        (let ((after (cdar winds)))
          (set! winds (cdr winds))
          (after)
          (leave))))
    (let enter ((target target))
      (unless (eq? target shared)
        (enter (cdr target))
        ((caar target))
        (set! winds target)))))

(define (shared-tail a b)
  (let ((excess (- (length a) (length b))))
    (do ((a (if (> excess 0) (list-tail a excess) a) (cdr a))
         (b (if (< excess 0) (list-tail b (- excess)) b) (cdr b)))
        ((eq? a b) a))))

;;; The last field is for a dialect to say where the continuation was made.

(define (call-with-current-continuation receiver)
  (capture (lambda (stack)
             (receiver (applicable-record 'continuation throw stack winds #f)))))

(define (throw continuation . items)
  (let ((target (record-ref continuation 3)))
    (unless (eq? winds target)
      (travel-to! target))
    (resume (record-ref continuation 2) (pack-values items))))

(define call/cc call-with-current-continuation)

(define (continuation? value) (has-type? value 'continuation))

;;; A promise holds its thunk until it is forced, and then its value.  It is laid out
;;; so that a dialect can make it applicable.

(define (make-promise thunk) (record 'promise force thunk #f))
(define (promise? value) (has-type? value 'promise))
(define (promise-thunk promise) (record-ref promise 2))

(define (force promise)
  (cond ((not (promise? promise)) promise)
        (else
         (when (promise-thunk promise)
           (let ((value ((promise-thunk promise))))
             (when (promise-thunk promise)
               (record-set! promise 2 #f)
               (record-set! promise 3 value))))
         (record-ref promise 3))))
