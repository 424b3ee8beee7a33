;; Each kind of declaration, from a header of our own.

(c-import "shapes.h"
  sides flag-a flag-b all-ones below letter half greeting point-size no-point area-of
  red green blue down up
  (type point) (type rectangle) (type flags) (type bits) (type value) (type operations)
  (type (chain "struct list")) (type handle) (type direction) (type size-t) (type length-type)
  counter ratio title origin primes
  flipped list-length sum-of-globals is-up turn measure low-byte halved no-handle operate
  negated chosen apply-twice sum-list with-list (type number) grow can-operate top-bit
  with-three)

(define-syntax show
  (syntax-rules ()
    ((_ label value ...)
     (begin (display label) (begin (display " ") (display value)) ... (newline)))))

;; Constants are known at top level too.
(define both-flags (bitwise-ior flag-a flag-b))
(define top-half (quotient top-bit 2))
(define squares (make-vector sides 0))

(define (constants)
  (show "integers" sides both-flags all-ones below letter (vector-length squares))
  (show "others" half greeting (= point-size (size-of point)) (null-pointer? no-point))
  (show "enumerations" red green blue down (is-up up) (size-of length-type)))

(define (structs)
  (let ((p (flipped (make-point 3 -4))))
    (set! (point-x p) (* 2 (point-x p)))
    (show "point" (point-x p) (point-y p)))
  (let-storage ((r rectangle))
    (vector-set! (rectangle-corners (deref r)) 1 (make-point 5 6))
    (set! (rectangle-label (deref r)) "box")
    (string-set! (rectangle-name (deref r)) 0 #\r)
    (show "rectangle" (area-of r) (rectangle-label (deref r)) (rectangle-name (deref r))))
  (let ((f (make-flags 9 -3 #t 300)))
    (set! (flags-delta f) (+ (flags-delta f) 11))
    (show "bit-fields" (flags-low f) (flags-delta f) (flags-on f) (flags-last f)))
  (let ((b (zero-of bits)))
    (set! (bits-real b) 1.0)
    (show "union" (bits-word b)))
  (let-storage ((v value))
    (set! (value-kind (deref v)) blue)
    (set! (value-as-real (deref v)) 1.5)
    (show "unnamed" (value-kind (deref v)) (value-as-real (deref v))))
  (let-storage ((link chain))
    (set! (chain-next (deref link)) link)
    (set! (chain-length (deref link)) 2)
    (show "list" (list-length (chain-next (deref link))))))

(define (variables)
  (set! counter (+ counter 1))
  (set! title "A")
  (set! (point-x origin) 100)
  (set! (deref (pointer-to (point-y origin))) 20)
  (show "variables" (sum-of-globals) title ratio (vector-ref primes 2) (point-y origin)))

(define (functions)
  (let-storage ((way direction) (size size-t) (large s64))
    (turn way)
    (measure size large)
    (show "pointers" (deref way) (deref size) (deref large)))
  (show "conversions" (low-byte 257) (halved 3.0) (null-pointer? (the handle (no-handle)))))

(define *step* (lambda (n) n))

(define (callbacks)
  (let-storage ((o operations))
    (set! (operations-combine (deref o))
          (lambda (p extra) (+ (point-x (deref p)) (deref (cast (^ int) extra)))))
    (show "field" (operate o)
          ((operations-combine (deref o)) (pointer-to origin) (cast address (pointer-to counter)))))
  (set! *step* (lambda (n) (- n 1)))
  (show "callbacks" (apply-twice *step* -1) (apply-twice negated 4) ((chosen) 4)
        (apply-twice (chosen) 3) (apply-twice (null-pointer) 1))
  (show "va_list" (with-list (lambda (count numbers) (- (sum-list count numbers))) 3 1 2 3)))

(define sentinel (vector (make-operations (null-pointer))))

(define (idioms)
  (with-three (lambda (n) (show "result dropped" n)))
  (with-three (lambda (n) (if (> n 0) (show "one arm" n))))
  (with-three (lambda (n) (cond ((> n 0) (show "arms differ" n)) (else "none"))))
  (let-storage ((n number) (o operations))
    (grow n)
    (set! (deref o) (make-operations (lambda (p extra) 0)))
    (show "idioms" (number-digits (deref n)) (can-operate o) top-half)
    (set! (operations-combine (deref o)) (null-pointer))
    (show "null functions" (can-operate o) (can-operate sentinel))
    (set! (deref o) (make-operations (null-pointer)))
    (show "made null" (can-operate o))))

(define (main)
  (constants)
  (structs)
  (variables)
  (functions)
  (callbacks)
  (idioms)
  0)
