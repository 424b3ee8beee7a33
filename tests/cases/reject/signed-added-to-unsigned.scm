; error 3: unsigned-integer
(define (main argc argv)
  (unsigned->integer (+ (integer->unsigned argc) argc)))
