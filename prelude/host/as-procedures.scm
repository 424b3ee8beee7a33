; The library's macros, as procedures for a top level to pass to `map` or `apply`.
;
; A run-time procedure has one arity, so the library makes `string-append` and its kin macros.
; Where one stands as a value, the expander takes the procedure of the same name from here. Each
; does its work through the macro, so that the two agree.

(define-syntax define-procedures
  (syntax-rules ()
    ((_ (name keyword (operand ...) ...) ...)
     (begin
       (define name (case-lambda ((operand ...) (keyword operand ...)) ...))
       ...))))

(define-procedures
  (number->string ps:number->string (n) (n radix))
  (string->number ps:string->number (text) (text radix))
  (string-copy ps:string-copy (text) (text start) (text start end))
  (string-copy! ps:string-copy! (to at from) (to at from start) (to at from start end))
  (vector-copy! ps:vector-copy! (to at from) (to at from start) (to at from start end))
  (string-fill! ps:string-fill! (text char) (text char start) (text char start end))
  (vector-fill! ps:vector-fill! (items item) (items item start) (items item start end))
  (read-line ps:read-line () (port))
  (make-vector ps:make-vector (size) (size item))
  (make-string ps:make-string (size) (size char))
  (read-char ps:read-char () (port))
  (peek-char ps:peek-char () (port))
  (write-char ps:write-char (char) (char port))
  (write-string ps:write-string (text) (text port))
  (write-u8 ps:write-u8 (byte) (byte port))
  (write ps:write (value) (value port))
  (flush-output-port ps:flush-output-port () (port)))

; Scheme's own would keep the nuls that may follow the text of a string.
(define (string-append . texts)
  (apply host:string-append (map string-copy texts)))

(define-syntax define-vector-constructors
  (syntax-rules ()
    ((_ (name make) ...)
     (begin
       (define (name . items) (fill-from! (make (length items)) items))
       ...))))

(define (fill-from! vector items)
  (do ((items items (cdr items))
       (index 0 (+ index 1)))
      ((null? items) vector)
    (ps:vector-set! vector index (car items))))

(define-vector-constructors
  (u8vector ps:make-u8vector) (s8vector ps:make-s8vector)
  (u16vector ps:make-u16vector) (s16vector ps:make-s16vector)
  (u32vector ps:make-u32vector) (s32vector ps:make-s32vector)
  (u64vector ps:make-u64vector) (s64vector ps:make-s64vector)
  (f32vector ps:make-f32vector) (f64vector ps:make-f64vector))
