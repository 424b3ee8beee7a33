;;; A precise two-space collector, after Cheney: copy what the roots point at,
;;; then scan the copies, copying what they point at, until the scan catches up.

(define *spare-region* (null-pointer))  ; the previous space, kept for next time
(define *collection-count* 0)
(define *collect-always?* #f)

(define (collection-count) *collection-count*)

;;; Makes every allocation ask for a collection, to flush out missing roots.

(define (collect-always!)
  (set! *collect-always?* #t)
  (set-limit!))

(define (set-limit!)
  (set! *limit* (if *collect-always?*
                    *free*
                    (bytes-after (region-start (newest-region)) *heap-size*))))

;;; Why a collection ran, and whether enough came of it.

(define-data-type outcome
  (early)
  (made-room)
  (heap-full))

(define *requested-size* 0)

(define (request-heap-size! size)
  (set! *requested-size* size)
  (request-collection!))

;;; The next collection turns every reference to OLD into one to NEW.

(define *replaced* false)
(define *replacement* false)

(define (request-replacement! old new)
  (set! *replaced* old)
  (set! *replacement* new)
  (request-collection!))

;;; RELOCATE-MACHINE! passes the machine's own values through RELOCATE.  Those
;;; take up MACHINE-SIZE bytes, which count towards the work of a collection.

(define (collect! relocate-machine! machine-size)
  (let* ((used (heap-in-use))
         (space (take-space (max *heap-size* *requested-size* (grown-size used machine-size)))))
    (set! *free* (region-start space))
    (carry-out-replacement!)
    (relocate-machine!)
    (do ((root 0 (+ root 1)))
        ((= root (flexvector-length roots)))
      (root-set! root (relocate (root-ref root))))
    (scan-words relocate-word! (region-start space) (lambda () *free*))
    (release-regions!)
    (flexvector-add-back! regions space)
    (set! *collection-count* (+ *collection-count* 1))
    (set! *collection-wanted?* #f)
    (let ((outcome (resize-heap! used machine-size)))
      (set-limit!)
      outcome)))

;;; A collection costs as much as is live, so room in proportion to that bounds the
;;; copying for each word allocated: here to a third of a word.

(define (roomy-size live machine-size)
  (* 4 (+ live machine-size)))

(define (grown-size live machine-size)
  (max (min (roomy-size live machine-size) *heap-limit*)
       (+ live (quotient *heap-limit* 8))))

(define (resize-heap! used machine-size)
  (let ((live (heap-in-use)))
    (cond ((> *requested-size* 0)
           (set! *heap-size* *requested-size*)
           (set! *requested-size* 0)
           (early))
          ((<= used *heap-size*) (early))
          (else
           (set! *heap-size* (max *heap-size*
                                  (min (roomy-size live machine-size)
                                       (grown-size live machine-size))))
           (if (> live *heap-limit*) (heap-full) (made-room))))))

;;; The space is as large as the heap could grow, were everything to survive.
;;; The part that is never reached costs only addresses.

(define (take-space size)
  (let ((spare *spare-region*))
    (cond ((null-pointer? spare) (new-region size))
          ((>= (region-size spare) size) spare)
          (else
           (deallocate-region spare)
           (new-region (+ size (quotient size 4)))))))

(define (release-regions!)
  (while (> (flexvector-length regions) 1)
    (deallocate-region (flexvector-remove-back! regions)))
  (set! *spare-region* (flexvector-remove-back! regions)))

(define (carry-out-replacement!)
  (when (true? *replaced*)
    (leave-forwarding! (untagged *replaced* (enum tag object))
                       (untagged (relocate *replacement*) (enum tag object)))
    (set! *replaced* false)))

;;; Copying

;;; Most words are not pointers, and cost only this test.

(define (relocate-word! at)
  (when (<= (enum tag pair) (tag-of (deref at)) (enum tag return-address))
    (set! (deref at) (relocate (deref at)))))

(define (relocate value)
  (let ((own-tag (tag-of value)))
    (match own-tag
      ((or (enum tag pair) (enum tag closure))
       (tagged (move (untagged value own-tag) (lambda (first) 2)) own-tag))
      ((enum tag object) (tagged (move (untagged value own-tag) footprint) own-tag))
      ((enum tag return-address) (tagged (move-interior (untagged value own-tag)) own-tag))
      (_ value))))

(define (leave-forwarding! from to)
  (set! (deref from) (tagged to (enum tag forwarded))))

(define (move from count-given-first-word)
  (let ((first (deref from)))
    (if (= (tag-of first) (enum tag forwarded))
        (untagged first (enum tag forwarded))
        (let ((to *free*)
              (count (count-given-first-word first)))
          (do ((i 0 (+ i 1)))
              ((= i count))
            (vector-set! to i (vector-ref from i)))
          (set! *free* (pointer+ to count))
          (leave-forwarding! from to)
          to))))

;;; A return address points into a code object, which starts at the nearest
;;; header or forwarding word below it.

(define (move-interior inside)
  (do ((start inside (pointer+ start -1)))
      ((>= (tag-of (deref start)) (enum tag header))
       (pointer+ (move start footprint) (pointer-difference inside start)))))
