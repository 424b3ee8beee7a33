;;; Data types of several words are copied a word at a time.  No field may be
;;; lost, whether it is narrow, a float that takes two words, or in an array.

(define-struct block (bytes (array u8 11)))

(define-data-type value
  (int (n integer))
  (complex (real float) (imaginary float))
  (mixed (n integer) (c char) (flag boolean) (short s16) (x f32))
  (raw (n integer) (block block)))

(define-data-type failure
  (plain)
  (detailed (line integer) (text (^ char)) (cause value)))

(define (show-value v)
  (match v
    ((int n) (format #t "int ~a" n))
    ((complex real imaginary) (format #t "complex ~a ~a" real imaginary))
    ((mixed n c flag short x) (format #t "mixed ~a ~a ~a ~a ~a" n c flag short x))
    ((raw n block)
     (let-storage ((copy block))
       (vector-set! copy 0 block)
       (format #t "raw ~a ~a" n (vector-ref (block-bytes (deref copy)) 10))))))

(define (show outcome)
  (match outcome
    ((ok v) (show-value v))
    ((err (plain)) (display "plain"))
    ((err (detailed line text cause)) (format #t "~a ~a: " line text) (show-value cause)))
  (newline))

(define (sample i)
  (case (remainder i 4)
    ((0) (int i))
    ((1) (complex 0.1 (inexact (- i))))
    ((2) (mixed i #\z #t -300 1.5))
    (else (let-storage ((made block))
            (vector-set! (block-bytes (deref made)) 10 200)
            (raw i (deref made))))))

;;; It passes each outcome up through several calls that no compiler inlines.

(define (deep i levels)
  (cond ((> levels 0) (result-let* ((v (deep i (- levels 1)))) (ok v)))
        ((< i 4) (ok (sample i)))
        ((< i 8) (err (detailed i "here" (sample i))))
        (else (err (plain)))))

(define (main)
  (let ((outcomes (make-vector 10 (ok (int 0)))))
    (do ((i 0 (+ i 1)))
        ((= i 9))
      (vector-set! outcomes 9 (deep i i))
      (vector-set! outcomes i (vector-ref outcomes 9)))
    (do ((i 0 (+ i 1)))
        ((= i 9) 0)
      (show (vector-ref outcomes i)))))
