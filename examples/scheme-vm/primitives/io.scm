;;; Primitives on ports, and on the world outside.

(define-type a-port port? "not a port")

(define (open-input? value) (and (input-port? value) (port-open? value)))
(define (open-output? value) (and (output-port? value) (port-open? value)))
(define (open-file? value) (and (port? value) (port-open? value) (not (string-port? value))))
(define (string-output? value) (and (output-port? value) (string-port? value)))

(define-type an-input open-input? "not an open input port")
(define-type an-output open-output? "not an open output port")
(define-type an-open-file open-file? "not an open file port")
(define-type a-string-output string-output? "not an output string port")

(define-predicate "port?" port?)
(define-predicate "input-port?" input-port?)
(define-predicate "output-port?" output-port?)
(define-predicate "eof-object?" (lambda (value) (= value end-of-file)))

(define-primitive "port-open?" ((port a-port)) (boolean (port-open? port)))
(define-primitive "port-file-name" ((port a-port)) (port-name port))
(define-primitive "terminal?" ((port an-open-file)) (boolean (terminal? (descriptor port))))

(define-primitive "current-input-port" () (root-ref current-input))
(define-primitive "current-output-port" () (root-ref current-output))
(define-primitive "current-error-port" () (root-ref console-error))
(define-command "set-current-input-port!" ((port a-port)) (root-set! current-input port))
(define-command "set-current-output-port!" ((port a-port)) (root-set! current-output port))
(define-command "set-port-echo!" ((port a-port) (echo anything)) (set-port-echo! port echo))

;;; Opening and closing

(define (a-mode value continue)
  (continue (cond ((= value (intern "write")) (writing))
                  ((= value (intern "append")) (appending))
                  ((= value (intern "update")) (updating))
                  (else (reading)))))

(define-primitive "open-file-port" ((path a-text) (mode a-mode))
  (open-file-port (text->string path) mode))

(define-primitive "open-pipe-port" ((command a-text) (mode a-mode))
  (open-pipe-port (text->string command) mode))

(define-primitive "open-input-string" ((string a-string))
  (open-input-bytes (object-contents string) (string-size string)))

(define-primitive "open-output-string" () (open-output-string))
(define-primitive "get-output-string" ((port a-string-output)) (output-so-far port))
(define-command "close-port" ((port a-port)) (close-port! port))

(define-primitive "set-file-position!" ((port an-open-file) (offset a-fixnum) (whence a-count))
  (if (< whence 3)
      (word->integer (seek-port! port offset whence))
      (fail "not 0, 1 or 2" (fixnum whence))))

;;; Input

(define (define-input name take)
  (define-primitive name ((port an-input (root-ref current-input)))
    (take port)))

(define-input "read" read-datum)
(define-input "read-char" read-port!)
(define-input "peek-char" peek-port)
(define-input "char-ready?" (lambda (port) (boolean (input-ready? port))))
(define-input "clear-input-port" (lambda (port) (discard-input! port) unspecified))

(define-primitive "unread-char" ((char a-char) (port an-input (root-ref current-input)))
  (push-back! port (character char))
  (character char))

;;; Output

(define-syntax define-output
  (syntax-rules ()
    ((_ name port (parameter ...) body ...)
     (define-command name (parameter ... (port an-output (root-ref current-output)))
       body ...
       (finish-output! port)))))

(define unlimited greatest-fixnum)

(define-output "write" port ((value anything))
  (print-value value port (written) unlimited unlimited))

(define-output "display" port ((value anything))
  (print-value value port (displayed) unlimited unlimited))

(define-output "write-limited" port ((value anything) (breadth a-count) (depth a-count))
  (print-value value port (written) breadth depth))

(define-output "display-limited" port ((value anything) (breadth a-count) (depth a-count))
  (print-value value port (displayed) breadth depth))

(define-output "write-char" port ((char a-char)) (put-char! port char))
(define-output "newline" port () (put-char! port #\newline))
(define-output "flush-output-port" port () (flush-port! port))
(define-output "clear-output-port" port () (discard-output! port))

(define-primitive "output-ready?" ((port an-output)) (boolean (output-ready? port)))

;;; The system

(define-primitive "file-exists?" ((path a-text)) (boolean (file-exists? path)))

(define-primitive "environment-variable" ((name a-text))
  (let ((text (environment-variable name)))
    (if (null-pointer? text) false (text->string text))))

(define-primitive "working-directory" ()
  (with-working-directory text->string (lambda () (fail (last-error-text)))))

(define-primitive "run-command" ((command a-text))
  (flush-all-ports!)
  (fixnum (run-command command)))

(define-command "pause" ((milliseconds a-count))
  (flush-all-ports!)
  (pause (min milliseconds #x7fffffff)))

(define-command "set-timer!" ((microseconds a-count))
  (set-timer! microseconds))

(define-command "flush-all-ports" () (flush-all-ports!))

(define-primitive "exit-at-once" ((status a-fixnum))
  (exit (bitwise-and status #xff)))
