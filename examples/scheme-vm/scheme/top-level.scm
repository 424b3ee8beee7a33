;;; Running a file, or the read-eval-print loop.

(define prompt "> ")

(define unspecified (begin))

(define (write-result value)
  (unless (eq? value unspecified)
    (write value console-output)
    (newline console-output)))

;;; Calling this abandons the current computation: it ends a script, and takes the
;;; loop back to its prompt.

(define top-level #f)

(define (restart)
  (top-level #t))

(define error-status 70)

;;; If the output cannot be written, that is an error, which leads back here.

(define (exit #!optional status)
  (let ((code (cond ((or (default-object? status) (eq? status #t)) 0)
                    ((not status) 1)
                    (else (check 'exit fixnum? "not an exit status" status)))))
    (flush-all-ports)
    (exit-at-once code)))

(define (stop)
  (exit (if error-reported? error-status 0)))

;;; A dialect may replace these: one to act once the top level exists, and one to
;;; choose where the loop evaluates.

(define (before-running)
  #f)

(define (top-environment)
  (global-environment))

(define dialect-layers
  '(("xscheme" common instances xscheme xscheme-objects)
    ("elk" common macros elk elk-system)
    ("stk" common instances macros stk stk-modules stk-ports)
    ("amiga" common amiga amiga-storage)))

(define (main)
  (when dialect
    (for-each load-layer (cdr (assoc dialect dialect-layers))))
  (let ((restarted? (call/cc (lambda (continuation)
                               (set! top-level continuation)
                               (before-running)
                               #f))))
    (cond ((null? operands) (interact))
          (restarted? (stop))
          (else
           (load (car operands))
           (exit)))))

(define (interact)
  (unless (and (port-open? console-input) (port-open? console-output))
    (stop))
  (let ((typed? (terminal? console-input)))
    (when typed?
      (display prompt console-output)
      (flush-output-port console-output))
    (let ((form (read-form console-input)))
      (when (eof-object? form)
        (when typed?
          (newline console-output))
        (exit))
      (for-each write-result (unpack-values (evaluate form (top-environment))))
      (interact))))
