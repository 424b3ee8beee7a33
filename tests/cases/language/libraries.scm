; R7RS libraries in the program's own file, with every kind of import set.
(define-library (data stack)
  (export push! pop! (rename depth stack-depth) with-pushed)
  (import (scheme base))
  (begin
    (define items (make-vector 8 0))
    (define top 0)
    (define (depth) top)
    (define (drop!) (set! top (- top 1)))
    (define (push! x) (vector-set! items top x) (set! top (+ top 1)))
    (define (pop!) (drop!) (vector-ref items top))
    (define-syntax with-pushed
      (syntax-rules ()
        ((_ x body) (begin (push! x) (let ((result body)) (drop!) result)))))))

(define-library (shapes 2)
  (export area square circle)
  (import (except (scheme base) square) (only (prescheme) define-data-type match))
  (cond-expand
   (prescheme (begin (define three 3)))
   (else (begin (define three 4))))
  (begin
    (define-data-type shape (square (side integer)) (circle (radius integer)))
    (define (area shape)
      (match shape ((square s) (* s s)) ((circle r) (* three r r))))))

(import (except (scheme base) square)
        (rename (scheme write) (display print))
        (only (scheme char) char-upcase)
        (prefix (scheme inexact) math:)
        (prefix (rename (data stack) (push! add!)) s-)
        (shapes 2))

(define (show x) (print x) (newline))
(define (drop!) (show "the wrong drop!"))

(define (main)
  (s-add! 4)
  (show (s-with-pushed 9 (s-stack-depth)))
  (show (s-pop!))
  (show (+ (area (square 2)) (area (circle 10))))
  (show (char-upcase #\q))
  (show (math:sqrt 16.0))
  (show (cond ((= 1 2) 0) (else (char->integer #\A))))
  (let ((bytes (make-bytevector 2 7)))
    (bytevector-u8-set! bytes 0 256)
    (show (+ (bytevector-u8-ref bytes 0) (bytevector-u8-ref bytes 1))))
  0)
