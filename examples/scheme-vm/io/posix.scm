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

(define-record-type poll-request :poll-request
  (make-poll-request descriptor wanted happened)
  (descriptor int poll-descriptor)
  (wanted s16 poll-wanted)
  (happened s16 poll-happened))

(define (poll-one descriptor events milliseconds)
  (let* ((request (make-poll-request descriptor events 0))
         (ready ((external "poll" (=> (poll-request integer int) int)) request 1 milliseconds)))
    (deallocate request)
    (> ready 0)))

(define forever -1)

;;; These give up early if a signal comes.

(define (readable-within? descriptor milliseconds)
  (poll-one descriptor (external "POLLIN" int) milliseconds))

(define (writable-within? descriptor milliseconds)
  (poll-one descriptor (external "POLLOUT" int) milliseconds))

(define (pause milliseconds)
  (poll-one -1 0 milliseconds))

;;; Processes.  A pipe is C's FILE *, which Pre-Scheme knows as a port.

(define run-command (external "system" (=> ((^ char)) int)))
(define open-pipe (external "popen" (=> ((^ char) (^ char)) input-port)))
(define close-pipe (external "pclose" (=> (input-port) int)))
(define pipe-descriptor (external "fileno" (=> (input-port) int)))
(define pipe->integer (external "(long)" (=> (input-port) integer)))
(define integer->pipe (external "(FILE *)" (=> (integer) input-port)))

(define environment-variable (external "getenv" (=> ((^ char)) (^ char))))

;;; Signals

(define-external-enumeration signal-number
  ((interrupt "SIGINT") (alarm "SIGALRM") (broken-pipe "SIGPIPE")))

(define catch-signal! (external "signal" (=> (int (=> (int) unit)) unit)))

(define-record-type timer-setting :timer-setting
  (make-timer-setting interval-seconds interval-microseconds seconds microseconds)
  (interval-seconds integer timer-interval-seconds)
  (interval-microseconds integer timer-interval-microseconds)
  (seconds integer timer-seconds)
  (microseconds integer timer-microseconds))

;;; Raises the alarm signal at this interval, which is under a second.  Zero stops it.

(define (set-timer! microseconds)
  (let ((setting (make-timer-setting 0 microseconds 0 microseconds)))
    ((external "setitimer" (=> (int timer-setting timer-setting) int))
     (external "ITIMER_REAL" int) setting (null-pointer))
    (deallocate setting)))
