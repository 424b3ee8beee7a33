;; gcc supposes that the loop over this string might never end, and would warn.
(define turn 0)

(define (main argc argv)
  (do () ((= turn 8))
    (set! turn (+ turn 1))
    (let ((text (string-upcase "")))
      (string-upcase (if (< (string-length text) 40) (string-append text "") text))))
  (newline)
  0)
