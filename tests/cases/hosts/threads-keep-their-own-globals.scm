; compiled only: it calls C
; Each thread assigns only its own global, so neither may store to the other's.
(define create (external "pthread_create" (=> ((^ integer) address (=> (integer) integer) integer) int)))
(define join (external "pthread_join" (=> (integer address) int)))
(define *a* 0)
(define *b* 0)
(define (work who)
  (do ((i 0 (+ i 1))) ((= i 20000000) 0)
    (if (= who 0) (set! *a* (+ *a* 1)) (set! *b* (+ *b* 1)))))
(define (main)
  (let ((t (make-vector 1 0)))
    (create t null-address work 0)
    (work 1)
    (join (vector-ref t 0) null-address)
    (display *a*) (display " ") (display *b*) (newline) 0))

; not on wasi windows: it uses the threads of POSIX
