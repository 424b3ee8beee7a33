; compiled only: it calls C
(c-include "<sys/stat.h>")

(define-record-type summary :summary (make-summary st-mtime) (st-mtime integer modified))

(define (main)
  (display (modified (make-summary (external "S_IRWXO" integer))))
  (newline)
  0)
