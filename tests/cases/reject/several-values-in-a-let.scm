; error 3: receive
(define (main)
  (let ((c (read-char (current-input-port))))
    (display c)))
