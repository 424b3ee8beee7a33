(define (main argc argv)
  (format #t "~a has ~d argument~a~%" (vector-ref argv 0) argc #\s)
  (format (current-error-port) "pc ~8,'0x~%" argc)
  0)
