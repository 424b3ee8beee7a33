;;; A struct is copied when it is bound, stored or passed, and `set!` changes one part of a place.

(define register-count (* 2 2))

(define-struct vec2 (x float) (y float))
(define-struct (entry k v) (key k) (value v))
(define-struct cpu (pc u32) (regs (array u8 register-count)) (home vec2))
(define-struct nothing)
(define-data-type shape (dot) (segment (from vec2) (to vec2)))
(define-record-type machine :machine
  (make-machine name)
  (name (^ char) machine-name)
  (cycles integer machine-cycles set-machine-cycles!)
  (core cpu machine-core)
  (trail (array vec2 2) machine-trail))

(define-syntax show
  (syntax-rules ()
    ((_ label value ...) (begin (display label) (begin (display " ") (display value)) ... (newline)))))

(define (moved v)
  (set! (vec2-x v) (+ (vec2-x v) 1.0))
  v)

(define (copies)
  (let* ((a (make-vec2 1.0 2.0)) (b a) (c (moved a)))
    (set! (vec2-y b) 5.0)
    (show "copies" (vec2-x a) (vec2-y a) (vec2-y b) (vec2-x c))))

(define (elements)
  (let ((cpus (make-vector 3 (zero-of cpu))))
    (set! (vec2-x (cpu-home (vector-ref cpus 1))) 1.5)
    (set! (cpu-pc (vector-ref cpus 1)) 77)
    (set! (vector-ref (cpu-regs (vector-ref cpus 1)) 3) 300)
    (set! (vector-ref cpus 2) (vector-ref cpus 1))
    (vector-set! (cpu-regs (vector-ref cpus 1)) 3 9)
    (show "elements"
          (vec2-x (cpu-home (vector-ref cpus 0))) (vec2-x (cpu-home (vector-ref cpus 2)))
          (cpu-pc (vector-ref cpus 2))
          (vector-ref (cpu-regs (vector-ref cpus 1)) 3) (vector-ref (cpu-regs (vector-ref cpus 2)) 3))
    (deallocate cpus)))

(define (records)
  (let ((m (make-machine "m")))
    (set! (machine-cycles m) 4)
    (set! (machine-core m) (make-cpu 8 (make-vec2 0.5 0.25)))
    (set! (vec2-y (vector-ref (machine-trail m) 1)) 3.0)
    (let ((before (machine-core m)))
      (set! (cpu-pc (machine-core m)) 9)
      (show "records" (machine-cycles m) (cpu-pc before) (cpu-pc (machine-core m))
            (vec2-y (vector-ref (machine-trail m) 0)) (vec2-y (vector-ref (machine-trail m) 1))
            (deref (cpu-regs (machine-core m)))))
    (deallocate m)))

(define (swapped e) (make-entry (entry-value e) (entry-key e)))

(define (describe s)
  (match s
    ((segment (make-vec2 0.0 y) _) y)
    ((segment _ (make-vec2 x _)) x)
    ((dot) -1.0)))

(define (generics-and-patterns)
  (let ((e (swapped (make-entry "one" (make-vec2 3.0 4.0)))))
    (set! (vec2-x (entry-key e)) 6.0)
    (show "generic" (entry-value e) (vec2-x (entry-key e)) (entry-value (zero-of (entry char float)))))
  (show "patterns"
        (describe (segment (make-vec2 0.0 7.0) (zero-of vec2)))
        (describe (segment (make-vec2 1.0 7.0) (make-vec2 8.0 0.0)))
        (describe (zero-of shape))
        (match (make-cpu 5 (make-vec2 1.0 2.0)) ((make-cpu pc (make-vec2 _ y)) (+ (inexact pc) y)))
        (match (make-nothing) ((make-nothing) "nothing"))))

;;; The operands that act run first, from left to right, and then the place is found.
(define *cpu* (make-cpu 1 (make-vec2 2.0 3.0)))
(define *index* 0)
(define points (make-vector 3 (make-vec2 1.0 1.0)))

(define (bump!)
  (set! *index* (+ *index* 1))
  (set! (cpu-pc *cpu*) (+ (cpu-pc *cpu*) 1))
  (inexact *index*))

(define (order)
  (set! (vec2-x (cpu-home *cpu*)) (bump!))
  (set! (vec2-x (vector-ref points *index*)) (bump!))
  (set! (vec2-y (vector-ref points (exact (- (bump!) 3.0)))) (bump!))
  (show "order" (cpu-pc *cpu*) (vec2-x (cpu-home *cpu*))
        (vec2-x (vector-ref points 1)) (vec2-x (vector-ref points 2)) (vec2-y (vector-ref points 0))))

(define (twice action) (action) (action))

(define (captured)
  (let ((v (zero-of vec2)) (text (make-string 2)))
    (twice (lambda () (set! (vec2-x v) (+ (vec2-x v) 2.0))))
    (set! (string-ref text 0) #\a)
    (show "captured" (vec2-x v) text ((lambda (get) (get v)) vec2-y))))

(define-syntax with-private-struct
  (syntax-rules ()
    ((_ value) (let () (define-struct vec2 (x integer)) (vec2-x (make-vec2 value))))))

(define (main)
  (copies)
  (elements)
  (records)
  (generics-and-patterns)
  (order)
  (captured)
  (show "hygiene" (with-private-struct (exact (vec2-x (make-vec2 4.0 0.0)))))
  0)
