;;; Everything that the VM asks of the operating system.

(c-include "<errno.h>")
(c-include "<fcntl.h>")
(c-include "<poll.h>")
(c-include "<signal.h>")
(c-include "<stdio.h>")
(c-include "<stdlib.h>")
(c-include "<sys/time.h>")
(c-include "<unistd.h>")

(define (last-error) (external "errno" int))
(define (last-error-text) (error-string (last-error)))
(define (call-was-interrupted?) (= (last-error) (external "EINTR" int)))

;;; Files.  A negative result is a failure.

(define-external-enumeration open-flag
  ((read "O_RDONLY") (write "O_WRONLY") (update "O_RDWR")
   (create "O_CREAT") (truncate "O_TRUNC") (append "O_APPEND")))

(define (open-descriptor path flags)
  ((external "open" (=> ((^ char) int int) int)) path flags #o666))

(define close-descriptor (external "close" (=> (int) int)))
(define read-bytes (external "read" (=> (int address integer) integer)))
(define write-bytes (external "write" (=> (int address integer) integer)))
(define seek (external "lseek" (=> (int integer int) integer)))

(define (terminal? descriptor)
  (= ((external "isatty" (=> (int) int)) descriptor) 1))

(define (file-exists? path)
  (= ((external "access" (=> ((^ char) int) int)) path (external "F_OK" int)) 0))

(define longest-path 4096)

(define (with-working-directory use otherwise)
  (let-storage ((path (array char longest-path)))
    (if (null-pointer? ((external "getcwd" (=> ((^ char) integer) (^ char))) path longest-path))
        (otherwise)
        (use path))))

(define-struct pollfd (fd int) (events s16) (revents s16))

(define poll (external "poll" (=> ((^ pollfd) integer int) int)))

(define (poll-one descriptor events milliseconds)
  (let-storage ((request pollfd))
    (set! (deref request) (make-pollfd descriptor events 0))
    (> (poll request 1 milliseconds) 0)))

(define forever -1)

;;; These give up early if a signal comes.

(define (readable-within? descriptor milliseconds)
  (poll-one descriptor (external "POLLIN" int) milliseconds))

(define (writable-within? descriptor milliseconds)
  (poll-one descriptor (external "POLLOUT" int) milliseconds))

(define (pause milliseconds)
  (poll-one -1 0 milliseconds))

;;; Processes.  A pipe is C's FILE *, which is never looked into.

(define-record-type pipe :pipe (make-pipe))

(define run-command (external "system" (=> ((^ char)) int)))
(define open-pipe (external "popen" (=> ((^ char) (^ char)) pipe)))
(define close-pipe (external "pclose" (=> (pipe) int)))
(define pipe-descriptor (external "fileno" (=> (pipe) int)))

(define (pipe->integer pipe) (address->integer (cast address pipe)))
(define (integer->pipe n) (cast pipe (integer->address n)))

(define environment-variable (external "getenv" (=> ((^ char)) (^ char))))

;;; Signals

(define-external-enumeration signal-number
  ((interrupt "SIGINT") (alarm "SIGALRM") (broken-pipe "SIGPIPE")))

(define catch-signal! (external "signal" (=> (int (=> (int) unit)) unit)))

(define-struct timeval (seconds integer) (microseconds integer))
(define-struct itimerval (interval timeval) (value timeval))

(define setitimer (external "setitimer" (=> (int (^ itimerval) (^ itimerval)) int)))

;;; Raises the alarm signal at this interval, which is under a second.  Zero stops it.

(define (set-timer! microseconds)
  (let ((interval (make-timeval 0 microseconds)))
    (let-storage ((setting itimerval))
      (set! (deref setting) (make-itimerval interval interval))
      (setitimer (external "ITIMER_REAL" int) setting (null-pointer)))))
