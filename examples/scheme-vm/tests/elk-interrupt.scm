;;; Waits to be interrupted.

(call-with-current-continuation
 (lambda (leave)
   (set! interrupt-handler (lambda () (leave 'stopped)))
   (print 'ready)
   (flush-output-port)
   (do () (#f))))

(print 'handled)
