;;; Every value is one word.  A number is its own bits, and everything else
;;; hides in the NaNs that arithmetic never makes: sixteen bits of tag, then
;;; forty-eight of payload.

(define-enumeration tag (nil boolean text pair function))

(define first-tag #xfff9)

(define (tag-of value) (- (logical-shift-right value 48) first-tag))
(define (payload value) (bitwise-and value #xffffffffffff))
(define (tagged tag payload) (bitwise-ior (shift-left (+ first-tag tag) 48) payload))

(define nil (tagged (enum tag nil) 0))
(define false (tagged (enum tag boolean) 0))
(define true (tagged (enum tag boolean) 1))

(define (number-value? value) (< (tag-of value) 0))
(define (boolean->value yes?) (if yes? true false))
(define (truthy? value) (not (or (= value false) (= value nil))))

;;; Objects are records.  They are cast from the memory of an arena, and all
;;; freed together when the program ends.

(define *heap*)

(define-record-type text :text (make-text)
  (chars (slice char) text-chars set-text-chars!))

(define-record-type pair :pair (make-pair)
  (head integer pair-head set-pair-head!)
  (tail integer pair-tail set-pair-tail!))

(define-record-type function :function (make-function)
  (name (slice char) function-name set-function-name!)
  (arity u16 function-arity set-function-arity!)
  (start u16 function-start set-function-start!)
  (end u16 function-end set-function-end!))

;;; The type and its tag have one name.

(define-syntax new
  (syntax-rules ()
    ((_ type) (cast type (arena-allocate *heap* (size-of type))))))

(define-syntax box
  (syntax-rules ()
    ((_ type object) (tagged (enum tag type) (address->integer (cast address object))))))

(define-syntax unbox
  (syntax-rules ()
    ((_ type value) (cast type (integer->address (payload value))))))

(define-syntax is?
  (syntax-rules ()
    ((_ type value) (= (tag-of value) (enum tag type)))))

(define (text->value chars)
  (let ((text (new text)))
    (set-text-chars! text chars)
    (box text text)))

(define (pair->value head tail)
  (let ((pair (new pair)))
    (set-pair-head! pair head)
    (set-pair-tail! pair tail)
    (box pair pair)))

(define (same-value? a b)
  (cond ((and (number-value? a) (number-value? b))
         (= (bits->flonum a) (bits->flonum b)))
        ((and (is? text a) (is? text b))
         (slice=? (text-chars (unbox text a)) (text-chars (unbox text b))))
        (else (= a b))))

(define (print-number number)
  (if (and (= number (floor number)) (< (abs number) 1e15))
      (format #t "~d" (exact number))
      (format #t "~,6f" number)))

(define (print-value value)
  (if (number-value? value)
      (print-number (bits->flonum value))
      (match (tag-of value)
        ((enum tag nil) (display "nil"))
        ((enum tag boolean) (display (if (= value true) "true" "false")))
        ((enum tag text) (display (text-chars (unbox text value))))
        ((enum tag function) (format #t "<fn ~a>" (function-name (unbox function value))))
        ((enum tag pair)
         (let ((pair (unbox pair value)))
           (display "[")
           (print-value (pair-head pair))
           (display ", ")
           (print-value (pair-tail pair))
           (display "]"))))))
