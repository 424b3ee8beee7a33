;;; The Amiga's low-level accessors, over a model of its memory.
;;;
;;; There a value is a 32-bit word: a byte of tags, then 24 bits of value.  Small
;;; integers, characters and constants hold their own value.  For anything else the
;;; value is a handle, which stands in for its address and keeps it alive.  So a
;;; wrong use is an error here, where on the Amiga it was a crash.

(define integer-tag 128)
(define char-tag 129)
(define constant-tag 130)
(define handle-tag 1)

(define value-range (expt 2 24))
(define half-range (expt 2 23))

(define constants (list unspecified '() #f #t))

(define handles '())                    ; newest first

(define (position value items)
  (let ((tail (memv value items)))
    (and tail (- (length items) (length tail)))))

(define (handle-of value)
  (unless (memq value handles)
    (set! handles (cons value handles)))
  (* 4 (length (memq value handles))))

(define (obj->rep value)
  (cond ((and (fixnum? value) (<= (- half-range) value) (< value half-range))
         (cons integer-tag (modulo value value-range)))
        ((char? value) (cons char-tag (char->integer value)))
        ((position value constants) => (lambda (index) (cons constant-tag index)))
        (else (cons handle-tag (handle-of value)))))

(define (!rep->obj rep)
  (let ((tags (car rep))
        (value (cdr rep)))
    (cond ((not (and (fixnum? value) (<= 0 value) (< value value-range))) (error 'bad-rep rep))
          ((eqv? tags integer-tag) (if (< value half-range) value (- value value-range)))
          ((eqv? tags char-tag) (integer->char value))
          ((and (eqv? tags constant-tag) (< value (length constants))) (list-ref constants value))
          ((and (eqv? tags handle-tag) (= (modulo value 4) 0) (<= 4 value (* 4 (length handles))))
           (list-ref handles (- (length handles) (quotient value 4))))
          (else (error 'bad-rep rep)))))

;;; A pair's cdr comes before its car, and a vector's words are its elements.

(define (!storage-ref object offset)
  (cond ((vector? object) (vector-ref object offset))
        ((and (pair? object) (eqv? offset 0)) (cdr object))
        ((and (pair? object) (eqv? offset 1)) (car object))
        (else (error 'bad-storage-offset offset))))

(define (!storage-set! object offset value)
  (!storage-ref object offset)          ; checks the offset
  (cond ((vector? object) (vector-set! object offset value))
        ((= offset 0) (set-cdr! object value))
        (else (set-car! object value))))

(define (!storage-rep-ref object offset)
  (obj->rep (!storage-ref object offset)))

(define (!storage-rep-set! object offset rep)
  (!storage-set! object offset (!rep->obj rep)))

;;; Words are big-endian, and a string's bytes are its characters.

(define (word-at object offset)
  (let ((rep (!storage-rep-ref object (quotient offset 4))))
    (+ (* (car rep) value-range) (cdr rep))))

(define (byte-weight offset)
  (expt 256 (- 3 (remainder offset 4))))

(define (!byte-ref object offset)
  (cond ((string? object) (char->integer (string-ref object offset)))
        ((< offset 0) (error 'bad-storage-offset offset))
        (else (modulo (quotient (word-at object offset) (byte-weight offset)) 256))))

(define (!byte-set! object offset byte)
  (let ((char (integer->char byte)))
    (if (string? object)
        (string-set! object offset char)
        (let ((word (+ (word-at object offset)
                       (* (- byte (!byte-ref object offset)) (byte-weight offset)))))
          (!storage-rep-set! object (quotient offset 4)
                             (cons (quotient word value-range) (modulo word value-range)))))))

(export obj->rep !rep->obj !storage-ref !storage-set! !storage-rep-ref !storage-rep-set!
        !byte-ref !byte-set!)
