; error 4: argc
(define-record-type task :task (make-task run) (run (=> () integer) task-run))
(define (main argc argv)
  (let ((task (make-task (lambda () argc))))
    ((task-run task))))
