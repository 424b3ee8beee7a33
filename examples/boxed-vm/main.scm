;;; Compiles and runs the program on standard input.

(define (read-all port)
  (let ((source (make-string-buffer)))
    (let loop ()
      (receive (char eof? status) (read-char port)
        (cond ((not (= status (enum errors no-errors))) (error "cannot read the input" status))
              (eof? (vector->slice (string-buffer-view source) 0 (string-buffer-length source)))
              (else (string-buffer-add-char! source char) (loop)))))))

(define (main)
  (set! *heap* (make-arena))
  (compile! (read-all (current-input-port)))
  (let ((status (execute)))
    (deallocate-arena *heap*)
    status))
