;;; How Pre-Scheme code reports a Scheme error.
;;;
;;; It notes the failure and returns something harmless.  Loops stop when
;;; (FAILED?), and the machine hands the first failure to the Scheme error handler
;;; when the primitive returns.  No collection can come between the two.

(define *failure* false)                ; or a list of a message and irritants

(define (failed?) (true? *failure*))

(define (fail-with message irritants)
  (unless (failed?)
    (set! *failure* (cons (text->string message) irritants)))
  false)

(define-syntax fail
  (syntax-rules ()
    ((_ message irritant ...) (fail-with message (list irritant ...)))))

(define (take-failure!)
  (let ((failure *failure*))
    (set! *failure* false)
    failure))

(define (fail-for-memory)
  (fail "out of memory"))

;;; Calls MAKE if an object of COUNT parts, each of SIZE bytes, can fit the heap.

(define (if-room-for count size make)
  (if (> count (quotient (heap-limit) size))
      (fail-for-memory)
      (make)))

;;; Whatever recurs on Scheme data in C's stack does so through this.

(define deepest-nesting 5000)

(define *nesting* 0)

(define (nested descend give-up)
  (when (= *nesting* deepest-nesting)
    (fail "nesting too deep"))
  (if (failed?)
      (give-up)
      (begin
        (set! *nesting* (+ *nesting* 1))
        (let ((result (descend)))
          (set! *nesting* (- *nesting* 1))
          result))))

(define (nested-value descend)
  (nested descend (lambda () false)))
