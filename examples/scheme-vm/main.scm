;;; The command line, and starting up.

(define usage
  "Usage: scheme-vm [OPTION...] [FILE [ARGUMENT...]]

Runs FILE as a Scheme program, or reads expressions from standard input.

  --dialect NAME     add xscheme, elk, stk or amiga to the R5RS core
  --heap-limit SIZE  allow SIZE megabytes of live data (512), and half that of stack
  --collect-always   collect garbage for every allocation, to test the VM
  --help             show this text
")

(define usage-status 2)
(define error-status 70)

(define (refuse problem word)
  (format (current-error-port) "scheme-vm: ~a~a~%Try scheme-vm --help.~%" problem word)
  (exit usage-status))

(define *dialect* (none))
(define *megabytes* 512)
(define *collect-always?* #f)

;;; Returns the index of the first word that is not an option.

(define (parse-options! argc argv)
  (let loop ((i 1))
    (define (word-is? text)
      (string=? (vector-ref argv i) text))
    (define (with-value use!)
      (when (= (+ i 1) argc)
        (refuse "a value must follow " (vector-ref argv i)))
      (use! (vector-ref argv (+ i 1)))
      (loop (+ i 2)))
    (cond ((or (>= i argc) (not (string-prefix? "-" (vector-ref argv i)))) i)
          ((word-is? "--") (+ i 1))
          ((word-is? "--dialect") (with-value choose-dialect!))
          ((word-is? "--heap-limit") (with-value choose-heap-limit!))
          ((word-is? "--collect-always")
           (set! *collect-always?* #t)
           (loop (+ i 1)))
          ((word-is? "--help")
           (display usage)
           (exit 0))
          (else (refuse "unknown option " (vector-ref argv i))))))

(define (choose-dialect! name)
  (unless (or (string=? name "xscheme") (string=? name "elk")
              (string=? name "stk") (string=? name "amiga"))
    (refuse "the dialects are xscheme, elk, stk and amiga, not " name))
  (set! *dialect* (some name)))

(define (choose-heap-limit! text)
  (set! *megabytes* (option-value-or (string->number text) 0))
  (unless (<= 1 *megabytes* 1000000)
    (refuse "the heap limit must be from 1 to 1000000 megabytes, not " text)))

(define core-port (make-root false))

(define (load-core!)
  (root-set! core-port (open-source core-source))
  (do ((form (read-datum (root-ref core-port)) (read-datum (root-ref core-port))))
      ((= form end-of-file) (root-set! core-port false))
    (let ((thunk (compile form system-namespace)))
      (when (failed?)
        (print-value (take-failure!) (root-ref console-error) (displayed) 10 10)
        (flush-all-ports!)
        (exit error-status))
      (run thunk))))

(define (strings->list strings start end)
  (do ((i (- end 1) (- i 1))
       (rest empty-list (cons (text->string (vector-ref strings i)) rest)))
      ((< i start) rest)))

(define (main argc argv)
  (let ((first-operand (parse-options! argc argv)))
    (initialize-heap! (* *megabytes* megabyte))
    (when *collect-always?*
      (collect-always!))
    (initialize-ports!)
    (install-primitives!)
    (install-special-forms!)
    (initialize-machine!)
    (define-system-value! "invocation" (strings->list argv 0 argc))
    (define-system-value! "operands" (strings->list argv first-operand argc))
    (define-system-value! "dialect" (match *dialect*
                                      ((some name) (text->string name))
                                      ((none) false)))
    (load-core!)
    (catch-signals!)
    (run (system-value "main"))
    ;; Scheme's MAIN exits, unless an error handler returned to an abandoned stack.
    (flush-all-ports!)
    error-status))
