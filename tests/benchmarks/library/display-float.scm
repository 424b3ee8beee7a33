;;; Displays floats of many sizes to /dev/null, and prints how many writes succeeded.
;;; Input: the number of floats.

(define (main)
  (receive (count eof? status) (read-integer (current-input-port))
    (receive (port status) (open-output-file "/dev/null")
      (let loop ((i 0) (state 42) (written 0))
        (if (< i count)
            (let ((x (/ (inexact (logical-shift-right state 11))
                        (inexact (shift-left 1 (remainder i 60))))))
              (let ((status (display x port)))
                (newline port)
                (loop (+ i 1)
                      (+ (* state 6364136223846793005) 1442695040888963407)
                      (if (= status (enum errors no-errors)) (+ written 1) written))))
            (begin (display written) (newline) 0))))))
