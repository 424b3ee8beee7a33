(define (main)
  (let ((length 3))
    (write-integr lenght (current-output-port))))
