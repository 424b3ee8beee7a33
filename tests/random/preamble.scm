;; A program gets those of these forms that it names. Blank lines part them, and one that defines
;; several names lists them in a comment.

;; These few are inlined all over each program, so they are written to need no branch in C.

(define unknown-zero 0)

(define (opaque n) (+ n unknown-zero))

(define turn 0)

(define (varying n) (bitwise-and (* (+ turn n) (+ n n 3)) 15))

(define greatest (logical-shift-right -1 1))

(define least (bitwise-not greatest))

(define (show n)
  (write-integer n (current-output-port))
  (write-string "\n" (current-output-port))
  (unspecific))

(define (show-any x) (display x) (newline) (unspecific))

(define (traced n) (show n) n)

(define (twice f x) (f (f x)))

(define (repeat n step x)
  (if (<= n 0) x (repeat (- n 1) step (step n x))))

(define (each-down n visit)
  (when (> n 0)
    (each-down (- n 1) visit)
    (visit (- n 1)))
  (unspecific))

; point :point make-point point-x point-y point-spare set-point-x! set-point-y! set-point-spare!
(define-record-type point :point (make-point x y)
  (x integer point-x set-point-x!)
  (y s16 point-y set-point-y!)
  (spare integer point-spare set-point-spare!))

; box :box make-box unbox set-box!
(define-record-type (box a) :box (make-box item) (item a unbox set-box!))

(define (vector-of-two a b)
  (let ((v (make-vector 2 a)))
    (vector-set! v 0 a)
    (vector-set! v 1 b)
    v))

; shape :shape dot blank line tile
(define-data-type shape
  (dot)
  (blank)
  (line (length integer))
  (tile (width integer) (height u8) (mark (option char))))

(define (show-shape shape)
  (show (match shape
          ((dot) 1)
          ((blank) 2)
          ((line n) n)
          ((tile w h (some c)) (+ w h (char->ascii c)))
          ((tile w h (none)) (- w h)))))

(define (zeroed-block)
  (let ((block (allocate-memory 32)))
    (do ((i 0 (+ i 1))) ((= i 32) block)
      (unsigned-byte-set! (address+ block i) 0))))

(define (release-block block)
  (show (bitwise-xor (word-ref block) (word-ref (address+ block 8))))
  (deallocate-memory block))

; duo :duo make-duo duo-low duo-high
(define-struct duo (low s16) (high integer))

; frame :frame make-frame frame-pc frame-slots frame-home frame-live?
(define-struct frame (pc u32) (slots (array u8 3)) (home duo) (live? boolean))

; entry :entry make-entry entry-key entry-value
(define-struct (entry a) (key u8) (value a))

(define (show-frame f)
  (let-storage ((copy frame))
    (set! (deref copy) f)
    (each-down 3 (lambda (i) (show (vector-ref (frame-slots (deref copy)) i)))))
  (show (+ (frame-pc f) (duo-low (frame-home f)) (if (frame-live? f) 1 0)))
  (show (duo-high (frame-home f))))

;; For models. These say what a storage type keeps, without using one.

(define word-bits (if (= (shift-left 1 32) 0) 32 64))

(define (keep-bits n bits shift-back)
  (let ((spare (max 0 (- word-bits bits))))
    (shift-back (shift-left n spare) spare)))

(define (as-u8 n) (keep-bits n 8 logical-shift-right))

(define (as-s8 n) (keep-bits n 8 arithmetic-shift-right))

(define (as-u16 n) (keep-bits n 16 logical-shift-right))

(define (as-s16 n) (keep-bits n 16 arithmetic-shift-right))

(define (as-u32 n) (keep-bits n 32 logical-shift-right))

(define (as-s32 n) (keep-bits n 32 arithmetic-shift-right))

(define (as-int n) (as-s32 n))

(define (as-u64 n) n)

(define (as-s64 n) n)

(define (as-integer n) n)

;; For models of the operations on bits, and of `format`.

(define (model-bit-count n)
  (cond ((< n 0) (model-bit-count (bitwise-not n)))
        ((= n 0) 0)
        (else (+ (remainder n 2) (model-bit-count (quotient n 2))))))

(define (model-integer-length n)
  (if (<= -1 n 0) 0 (+ 1 (model-integer-length (arithmetic-shift-right n 1)))))

(define (model-first-set-bit n)
  (cond ((= n 0) -1) ((odd? n) 0) (else (+ 1 (model-first-set-bit (quotient n 2))))))

(define (model-byte-swap n)
  (do ((i 0 (+ i 8))
       (swapped 0 (+ (* swapped 256) (as-u8 (logical-shift-right n i)))))
      ((= i word-bits) swapped)))

(define (model-rotate-left n count)
  (let ((by (modulo count word-bits)))
    (bitwise-ior (shift-left n by) (logical-shift-right n (- word-bits by)))))

(define (pad text width fill)
  (do ((i (string-length text) (+ i 1))) ((>= i width))
    (display fill)))

;; For models. (in-order f ("reads" a) ("acts" b)) spells out the order of (f a b) with let*.

(define-syntax order-operands
  (syntax-rules ()
    ((_ f () (early ...) (late ...) (name ...)) (let* (early ... late ...) (f name ...)))
    ((_ f (("acts" operand) . rest) (early ...) late (name ...))
     (order-operands f rest (early ... (value operand)) late (name ... value)))
    ((_ f (("reads" operand) . rest) early (late ...) (name ...))
     (order-operands f rest early (late ... (value operand)) (name ... value)))))

(define-syntax in-order
  (syntax-rules ()
    ((_ f . operands) (order-operands f operands () () ()))))

;; For the order of operands: what they read, and what changes all of it.

(define level 1)

(define word "w")

(define levels (make-vector 2 0))

(define (stir! n)
  (set! level (bitwise-and (+ (* level 5) n 1) 127))
  (set! word (if (odd? level) "odd" (if (< level 50) "low" "abc")))
  (vector-set! levels (bitwise-and level 1) level)
  (show level)
  (bitwise-and level 7))

(define (mix a b c) (+ (* a 10000) (* b 100) c))
