;;; Strings that grow at the end.

(define-record-type string-buffer :string-buffer
  (new-string-buffer text length capacity static?)
  (text (^ char) text set-text!)
  (length integer string-buffer-length set-length!)
  (capacity integer capacity set-capacity!)
  (static? boolean static-text? set-static-text?!))

(define first-capacity 31)

(define (make-string-buffer)
  (allocated (new-string-buffer (new-string first-capacity) 0 first-capacity (at-top-level?))))

(define (deallocate-string-buffer buffer)
  (release-text! buffer)
  (deallocate buffer))

(define (release-text! buffer)
  (unless (static-text? buffer)
    (deallocate (text buffer))))

;;; Moves to larger storage, and adds COUNT characters of EXTRA on the way,
;;; while they are still there: EXTRA may be the buffer's own text.

(define (grow! buffer extra count)
  (let* ((length (string-buffer-length buffer))
         (larger (+ (* 2 (+ length count)) 1))
         (copy (new-string larger)))
    (%copy-text! copy 0 (text buffer) 0 length)
    (%copy-text! copy length extra 0 count)
    (release-text! buffer)
    (set-text! buffer copy)
    (set-capacity! buffer larger)
    (set-static-text?! buffer (at-top-level?))))

(define (string-buffer-add-char! buffer char)
  (let ((length (string-buffer-length buffer)))
    (when (= length (capacity buffer))
      (grow! buffer "" 0))
    (string-set! (text buffer) length char)
    (set-length! buffer (+ length 1))))

(define (add-chars! buffer chars count)
  (let ((length (string-buffer-length buffer)))
    (if (> (+ length count) (capacity buffer))
        (grow! buffer chars count)
        (%copy-text! (text buffer) length chars 0 count))
    (set-length! buffer (+ length count))))

(define some-slice (string->slice ""))

(define (string-buffer-add-string! buffer addition)
  (%require-text addition)
  (if (%same-type? some-slice addition)
      (let ((slice (%as-type-of some-slice addition)))
        (add-chars! buffer (slice-items slice) (slice-length slice)))
      (let ((string (%as-type-of "" addition)))
        (add-chars! buffer string (string-length string)))))

(define (string-buffer-clear! buffer)
  (set-length! buffer 0))

(define (string-buffer-view buffer)
  (when (< (string-buffer-length buffer) (capacity buffer))
    (string-set! (text buffer) (string-buffer-length buffer) (integer->char 0)))
  (text buffer))

(define (string-buffer->string buffer)
  (substring (text buffer) 0 (string-buffer-length buffer)))
