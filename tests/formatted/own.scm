#!/usr/bin/env prescheme
; Pre-Scheme's own forms.

(c-import "<stdio.h>"
  puts fflush)

(define-record-type point :point
  (make-point x y)
  (x integer point-x))

(define-struct vec2
  (x float)
  (y float))

(DEFINE (Search items)
  ; One semicolon is indented as code,
                                        ; but stays at Emacs's comment column.
      ;;; With three, a comment stays anywhere.
     #| A block comment stays
        stays |#
  (let/ec return
    (while (more? items)
      (MATCH (next items)
        ((some x) (guard (> x 0))
         (return x))
        (_ 0))))
  (let-storage ((v vec2))
    (option-let* ((a (first v))
                  (b (second v)))
      (result-let* ((c (third v)))
        c)))
  (when #;(commented
           out) ready?
    (format #t "~a~%"
            items)))
