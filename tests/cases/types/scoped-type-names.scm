; Type names follow scope and hygiene, apart from variables. `string` is (^ char).
(define-record-type label :label (make-label text) (text string label-text))

; The macro's `option` and `u8` are its own, and its `integer` is the built-in one.
(define-syntax define-private
  (syntax-rules ()
    ((_ get)
     (begin (define-data-type option (only (n integer)))
            (define-record-type u8 :u8 (make-it kept) (kept option it-kept))
            (define (get) (match (it-kept (the u8 (make-it (only 5)))) ((only n) n)))))))
(define-private five)
(define-private also-five)
(define-record-type byte :byte (make-byte n) (n u8 byte-n))

; The user's parameter does not capture the macro's type of the same name.
(define-syntax define-labelled
  (syntax-rules ()
    ((_ name parameter make item text)
     (define-record-type (name parameter) :name (make first second)
       (first parameter item)
       (second label text)))))
(define-labelled tagged label make-tagged tagged-item tagged-label)

(define-syntax as-label (syntax-rules () ((_ x) (the label x))))

(define (local-label label)
  (define-record-type label :inner (make-inner n) (n float inner-n))
  (display (inner-n (the label (make-inner 1.5))))
  (display (label-text (as-label label))))

(define (main)
  (display (+ (five) (also-five) (byte-n (make-byte 256))))
  (display (option-value-or (the (option integer) (some 7)) 0))
  (let ((tagged (make-tagged 2.5 (make-label "a"))))
    (display (tagged-item tagged))
    (local-label (tagged-label tagged)))
  (display (the string "b"))
  (newline)
  0)
