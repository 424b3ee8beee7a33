; Scheme 48's small utilities. `first`, `any` and `delete` are not those of SRFI 1.

(define (atom? value) (not (pair? value)))
(define (neq? a b) (not (eq? a b)))
(define (n= a b) (not (= a b)))
(define (identity value) value)
(define no-op identity)
(define string->immutable-string identity)

(define (memq? value items) (and (memq value items) #t))
(define (any? predicate items) (and (find-tail predicate items) #t))
(define (every? predicate items) (and (every predicate items) #t))

(define first find)
(define any find)
(define delete remove)
(define partition-list partition)
(define partition-list! partition)

(define (delq value items) (remove (lambda (item) (eq? item value)) items))
(define delq! delq)

; Scheme 48's gives the survivors in reverse, and programs may have come to rely on that.
(define (remove-duplicates items)
  (apply lset-adjoin eq? '() items))

(define (concatenate-symbol . parts)
  (string->symbol
   (call-with-string-output-port
    (lambda (port) (for-each (lambda (part) (display part port)) parts)))))
