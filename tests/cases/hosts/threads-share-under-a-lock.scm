; compiled only: it calls C
; Pointers and callbacks are converted to the types that the header declares.
(c-include "<pthread.h>")
(define-record-type mx :mx (make-mx) (a integer a) (b integer b) (c integer c) (d integer d) (e integer e) (f integer f))
(define create (external "pthread_create" (=> ((^ unsigned-integer) mx (=> (address) address) address) int)))
(define join (external "pthread_join" (=> (unsigned-integer mx) int)))
(define lock (external "pthread_mutex_lock" (=> (mx) int)))
(define unlock (external "pthread_mutex_unlock" (=> (mx) int)))
(define m (make-mx))
(define *count* 0)
(define (work arg)
  (do ((i 0 (+ i 1))) ((= i 1000000) null-address)
    (lock m) (set! *count* (+ *count* 1)) (unlock m)))
(define (main)
  (let ((t (make-vector 1 (integer->unsigned 0))) (u (make-vector 1 (integer->unsigned 0))))
    (create t (null-pointer) work null-address) (create u (null-pointer) work null-address)
    (work null-address)
    (join (vector-ref t 0) (null-pointer)) (join (vector-ref u 0) (null-pointer))
    (display *count*) (newline) 0))

; not on wasi windows: it uses the threads of POSIX
