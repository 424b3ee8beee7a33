(define-struct vec2 (x float) (y float))
(define-struct cpu (pc u32) (regs (array u32 32)) (home vec2))
(define-struct uart (status (volatile u32)) (data (volatile u32)))

(define *origin* (make-vec2 1.0 2.0))

(define (home-x cpus i) (vec2-x (cpu-home (vector-ref cpus i))))

(define (step! cpus i)
  (set! (vec2-x (cpu-home (vector-ref cpus i))) (vec2-y *origin*))
  (set! (vector-ref (cpu-regs (vector-ref cpus i)) 5) (cpu-pc (deref cpus)))
  (set! (vec2-x *origin*) 0.0))

(define (sum from to)
  (do ((p from (pointer+ p 1)) (total 0 (+ total (deref p))))
      ((not (pointer<? p to)) total)))

(define (send! uart byte)
  (if (= (uart-status (deref uart)) 0)
      (send! uart byte)
      (set! (uart-data (deref uart)) byte)))

(define (main)
  (let-storage ((cpus (array cpu 2)))
    (step! cpus 1)
    (send! (cast (^ uart) (integer->address 4096)) (size-of cpu))
    (let ((regs (cpu-regs (vector-ref cpus 1))))
      (+ (exact (home-x cpus 1)) (sum regs (pointer+ regs 32))))))
