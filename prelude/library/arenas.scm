;;; Arenas: raw memory handed out by moving a pointer, and freed all at once.

(define-record-type chunk :chunk
  (make-chunk memory size older)
  (memory address chunk-memory)
  (size integer chunk-size)
  (older chunk chunk-older))

(define-record-type arena :arena
  (new-arena chunk used)
  (chunk chunk newest-chunk set-newest-chunk!)
  (used integer bytes-used set-bytes-used!))

(define alignment 16)
(define smallest-chunk 4096)
(define largest-doubled-chunk (* 16 1024 1024))

(define (make-arena)
  (allocated (new-arena (null-pointer) 0)))

(define (deallocate-arena arena)
  (arena-clear! arena)
  (deallocate arena))

(define (arena-clear! arena)
  (let ((chunk (newest-chunk arena)))
    (unless (null-pointer? chunk)
      (set-newest-chunk! arena (chunk-older chunk))
      (deallocate-memory (chunk-memory chunk))
      (deallocate chunk)
      (arena-clear! arena))))

(define (add-chunk! arena bytes)
  (let* ((older (newest-chunk arena))
         (size (max bytes (if (null-pointer? older)
                              smallest-chunk
                              (* 2 (min (chunk-size older) largest-doubled-chunk)))))
         (memory (allocate-memory size)))
    (when (null-address? memory)
      (error "out of memory"))
    (set-newest-chunk! arena (allocated (make-chunk memory size older)))
    (set-bytes-used! arena 0)))

(define (arena-allocate arena bytes)
  (let ((rounded (bitwise-and (+ bytes (- alignment 1)) (- alignment)))
        (chunk (newest-chunk arena)))
    (when (or (< bytes 0) (< rounded 0))
      (error "arena-allocate: bad size" bytes))
    (when (or (null-pointer? chunk)
              (> rounded (- (chunk-size chunk) (bytes-used arena))))
      (add-chunk! arena rounded))
    (let ((offset (bytes-used arena)))
      (set-bytes-used! arena (+ offset rounded))
      (address+ (chunk-memory (newest-chunk arena)) offset))))

(define (arena-string-copy arena string)
  (let* ((size (+ (string-length string) 1))
         (copy (arena-allocate arena size)))
    (copy-memory! (string->address string) copy size)
    (char-pointer->nul-terminated-string copy)))
