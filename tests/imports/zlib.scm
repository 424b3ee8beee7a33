;; zlib: a z_stream with an allocator of our own, and lengths that are passed by pointer.

(c-import "<zlib.h>"
  (type z-stream) (type ulongf) (version "ZLIB_VERSION")
  (deflate-init "deflateInit_") deflate deflateend uncompress crc32
  z-ok z-finish z-stream-end z-best-compression)

(define size 10000)
(define original (make-u8vector size 0))
(define packed (make-u8vector size 0))
(define unpacked (make-u8vector size 0))

(define *blocks* 0)

(define (allocate opaque count size)
  (set! *blocks* (+ *blocks* 1))
  (allocate-memory (* count size)))

(define (release opaque block)
  (set! *blocks* (- *blocks* 1))
  (deallocate-memory block))

(define (show label value)
  (display label)
  (display value)
  (newline))

(define (pack)
  (let-storage ((stream z-stream))
    (set! (z-stream-zalloc (deref stream)) allocate)
    (set! (z-stream-zfree (deref stream)) release)
    (show "started " (= (deflate-init stream z-best-compression version (size-of z-stream)) z-ok))
    (show "allocated " (> *blocks* 0))
    (set! (z-stream-next-in (deref stream)) original)
    (set! (z-stream-avail-in (deref stream)) size)
    (set! (z-stream-next-out (deref stream)) packed)
    (set! (z-stream-avail-out (deref stream)) size)
    (show "finished " (= (deflate stream z-finish) z-stream-end))
    (show "read " (pointer-difference (z-stream-next-in (deref stream)) original))
    (deflateend stream)
    (show "still allocated " *blocks*)
    (z-stream-total-out (deref stream))))

(define (main)
  (do ((i 0 (+ i 1))) ((= i size))
    (vector-set! original i (remainder i 251)))
  (let ((length (pack)))
    (show "smaller " (< length 1000))
    (let-storage ((room ulongf))
      (set! (deref room) size)
      (uncompress unpacked room packed length)
      (show "unpacked " (deref room))))
  (show "same " (= (crc32 0 original size) (crc32 0 unpacked size)))
  (show "check value " (crc32 0 (cast (^ u8) "123456789") 9))
  0)
