; A program keeps its own meanings for names that the prelude has too: as keywords of its macros,
; and as imports, whichever comes first.
(define-library (loops)
  (export repeat (rename double while))
  (import (scheme base))
  (begin
    (define (double n) (* 2 n))
    (define-syntax repeat
      (syntax-rules (option-let*)
        ((_ option-let* value) value)
        ((_ other value) 0)))))

(define-library (user)
  (export answer)
  (import (prescheme) (loops))
  (begin (define (answer) (while (repeat option-let* 21)))))

(import (user))

(define (result-let* n) (+ n 1))

(define (main)
  (display (result-let* (answer)))
  0)
