;;; Values that may be missing, and computations that may fail.

(define-data-type (option a)
  (none)
  (some (value a)))

(define (some? option)
  (match option
    ((some _) #t)
    ((none) #f)))

(define (none? option)
  (not (some? option)))

(define (option-value-or option default)
  (match option
    ((some value) value)
    ((none) default)))

(define-data-type (result a e)
  (ok (value a))
  (err (reason e)))

(define (ok? result)
  (match result
    ((ok _) #t)
    ((err _) #f)))

(define (err? result)
  (not (ok? result)))

(define (result-value-or result default)
  (match result
    ((ok value) value)
    ((err _) default)))
