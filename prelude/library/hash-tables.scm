;;; Hash tables with open addressing and linear probing, at most half full.
;;;
;;; The hash and equality procedures are operands rather than fields, so that
;;; the compiler makes a copy of the probe loop with both inlined.

;;; A code is a scrambled hash.  With 31 bits it shares a word with the slot's tag.

(define-data-type (slot k v)
  (vacant)
  (occupied (code u32) (key k) (value v)))

(define-record-type (hash-table k v) :hash-table
  (new-hash-table slots mask size static?)
  (slots (^ (slot k v)) slots set-slots!)
  (mask integer mask set-mask!)
  (size integer hash-table-size set-size!)
  (static? boolean static-slots? set-static-slots?!))

(define first-capacity 8)

(define (make-slots capacity)
  (allocated (make-vector capacity (vacant))))

(define (make-hash-table)
  (allocated (new-hash-table (make-slots first-capacity) (- first-capacity 1) 0 (at-top-level?))))

(define (deallocate-hash-table table)
  (release-slots! table)
  (deallocate table))

(define (release-slots! table)
  (unless (static-slots? table)
    (deallocate (slots table))))

;;; Hashing

(define (integer-hash n) n)

(define (string-hash string)
  (do ((i 0 (+ i 1))
       (hash 0 (* (bitwise-xor hash (char->integer (string-ref string i))) 16777619)))
      ((= (char->integer (string-ref string i)) 0) hash)))

;;; Brings every bit of a hash to bear on the low ones, which choose the slot.
;;; A product carries each bit upward, and the shifts bring it down.  After one
;;; round, keys in even steps could still crowd together.  All the constants
;;; fit in 32 bits, so that the same C serves both sizes of word.

(define (stir n)
  (let ((product (* n #x61c88647)))
    (bitwise-xor product
                 (bitwise-xor (logical-shift-right product 16) (logical-shift-right product 32)))))

(define (scramble hash)
  (bitwise-and (stir (stir hash)) #x7fffffff))

;;; Calls (FOUND index key value), or (MISSING index) with the vacant slot at
;;; which the search ended.

(define (probe table code key same? found missing)
  (let ((slots (slots table))
        (mask (mask table)))
    (let loop ((i (bitwise-and code mask)))
      (match (vector-ref slots i)
        ((vacant) (missing i))
        ((occupied other-code other-key value)
         (if (and (= code other-code) (same? key other-key))
             (found i other-key value)
             (loop (bitwise-and (+ i 1) mask))))))))

(define (hash-table-ref table key hash same?)
  (probe table (scramble (hash key)) key same?
         (lambda (i key value) (some value))
         (lambda (i) (none))))

(define (hash-table-set! table key value hash same?)
  (hash-table-update! table key (lambda (old) value) value hash same?))

(define (hash-table-update! table key change default hash same?)
  (let ((code (scramble (hash key))))
    (probe table code key same?
           (lambda (i key value)
             (vector-set! (slots table) i (occupied code key (change value))))
           (lambda (i)
             (vector-set! (slots table) i (occupied code key (change default)))
             (set-size! table (+ (hash-table-size table) 1))
             (when (> (* 2 (hash-table-size table)) (mask table))
               (grow! table))))))

(define (grow! table)
  (let* ((new-mask (+ (* 2 (mask table)) 1))
         (new-slots (make-slots (+ new-mask 1))))
    (for-each-entry (lambda (code key value)
                      (let loop ((i (bitwise-and code new-mask)))
                        (match (vector-ref new-slots i)
                          ((vacant) (vector-set! new-slots i (occupied code key value)))
                          (_ (loop (bitwise-and (+ i 1) new-mask))))))
                    table)
    (release-slots! table)
    (set-slots! table new-slots)
    (set-mask! table new-mask)
    (set-static-slots?! table (at-top-level?))))

(define (hash-table-delete! table key hash same?)
  (probe table (scramble (hash key)) key same?
         (lambda (i key value)
           (close-gap! (slots table) (mask table) i)
           (set-size! table (- (hash-table-size table) 1))
           #t)
         (lambda (i) #f)))

;;; Moves back each later entry whose search would otherwise stop at the gap.

(define (close-gap! slots mask gap)
  (let loop ((gap gap) (previous gap))
    (let ((i (bitwise-and (+ previous 1) mask)))
      (match (vector-ref slots i)
        ((vacant) (vector-set! slots gap (vacant)))
        ((occupied code _ _)
         (cond ((< (bitwise-and (- i code) mask) (bitwise-and (- i gap) mask))
                (loop gap i))
               (else
                (vector-set! slots gap (vector-ref slots i))
                (loop i i))))))))

(define (hash-table-clear! table)
  (vector-fill! (slots table) (vacant) 0 (+ (mask table) 1))
  (set-size! table 0))

(define (for-each-entry visit table)
  (do ((i 0 (+ i 1)))
      ((> i (mask table)) (unspecific))
    (match (vector-ref (slots table) i)
      ((vacant) (unspecific))
      ((occupied code key value) (visit code key value) (unspecific)))))

(define (hash-table-for-each visit table)
  (for-each-entry (lambda (code key value) (visit key value)) table))
