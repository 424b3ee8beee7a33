; Copies its input to its output.
(define (main)
  (receive (byte end? status) (read-char (current-input-port))
    (cond (end? 0)
          (else (write-char byte (current-output-port))
                (main)))))
