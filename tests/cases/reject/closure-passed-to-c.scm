; error 4: argc
(define call-back (external "call_back" (=> ((=> () integer)) integer)))
(define (main argc argv)
  (call-back (lambda () argc)))
