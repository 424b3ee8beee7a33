(define unknown-zero 0)

(define (opaque n) (+ n unknown-zero))

(define turn 0)

(define (varying n) (modulo (* (+ turn n) (+ turn 5) n) 13))

(define greatest (logical-shift-right -1 1))

(define least (bitwise-not greatest))

(define (show n)
  (write-integer n (current-output-port))
  (newline)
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

(define-record-type point :point (make-point x y)
  (x integer point-x set-point-x!)
  (y s16 point-y set-point-y!)
  (spare integer point-spare set-point-spare!))

(define origin (make-point 0 0))

(define-record-type (box a) :box (make-box item) (item a unbox set-box!))

(define (vector-of-two a b)
  (let ((v (make-vector 2 a)))
    (vector-set! v 0 a)
    (vector-set! v 1 b)
    v))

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
