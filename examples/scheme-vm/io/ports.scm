;;; Ports.  Each has an input buffer, an output buffer or both, which are Scheme
;;; strings.  A file or pipe port refills and drains them through a descriptor; a
;;; string port has none, and its output buffer grows instead.

(define-object-type (enum kind port) port? new-port
  (name port-name)                      ; false for a string port
  (descriptor port-descriptor)
  (pipe port-pipe set-port-pipe!)
  (embedded port-embedded set-port-embedded!)  ; it holds the VM's own Scheme code
  (open port-open set-port-open!)
  (eager port-eager set-port-eager!)    ; drain after every operation
  (echo port-echo set-port-echo!)       ; a port that gets a copy of the traffic
  (input port-input)
  (position input-position set-input-position!)
  (end input-end set-input-end!)
  (pushed pushed-back set-pushed-back!)
  (output port-output set-port-output!)
  (filled output-filled set-output-filled!))

(define buffer-size 4096)

(define (input-port? value) (and (port? value) (true? (port-input value))))
(define (output-port? value) (and (port? value) (true? (port-output value))))
(define (port-open? port) (true? (port-open port)))
(define (string-port? port) (= (port-descriptor port) false))
(define (embedded-port? port) (true? (port-embedded port)))
(define (descriptor port) (fixnum-value (port-descriptor port)))

(define (make-port name descriptor input output)
  (new-port name descriptor false false true false false
            input (fixnum 0) (fixnum 0) empty-list output (fixnum 0)))

(define (fail-in-system port-name)
  (fail (last-error-text) port-name))

;;; Opening and closing

(define (open-input-bytes start size)
  (let ((port (make-port false false (bytes->string start size) false)))
    (set-input-end! port (fixnum size))
    port))

(define (open-embedded-text text)
  (let ((port (open-input-bytes text (string-length text))))
    (set-port-embedded! port true)
    port))

(define (open-output-string)
  (make-port false false false (new-string 32)))

(define-data-type mode
  (reading) (writing) (appending) (updating))

(define unflushed-ports (make-root empty-list))

(define (descriptor->port name descriptor mode)
  (let ((port (make-port name (fixnum descriptor)
                         (match mode ((or (writing) (appending)) false) (_ (new-buffer)))
                         (match mode ((reading) false) (_ (new-buffer))))))
    (when (output-port? port)
      (root-set! unflushed-ports (cons port (root-ref unflushed-ports))))
    port))

(define (new-buffer) (new-string buffer-size))

(define (open-flags mode)
  (let ((creating (bitwise-ior (enum open-flag write) (enum open-flag create))))
    (match mode
      ((reading) (enum open-flag read))
      ((writing) (bitwise-ior creating (enum open-flag truncate)))
      ((appending) (bitwise-ior creating (enum open-flag append)))
      ((updating) (enum open-flag update)))))

;;; These two return a port, or a string that says why not.

(define (open-file-port path mode)
  (let ((descriptor (open-descriptor (string-text path) (open-flags mode))))
    (if (< descriptor 0)
        (text->string (last-error-text))
        (descriptor->port path descriptor mode))))

(define (open-pipe-port command mode)
  (flush-all-ports!)
  (let ((pipe (open-pipe (string-text command) (if (eq? mode (reading)) "r" "w"))))
    (if (null-pointer? pipe)
        (text->string (last-error-text))
        (let ((port (descriptor->port command (pipe-descriptor pipe) mode)))
          (set-port-pipe! port (fixnum (pipe->integer pipe)))
          port))))

(define (close-port! port)
  (when (and (port-open? port) (not (string-port? port)))
    (flush-port! port)
    (root-set! unflushed-ports
               (fold (lambda (other rest) (if (= other port) rest (cons other rest)))
                     empty-list
                     (root-ref unflushed-ports)))
    (when (< (release-descriptor port) 0)
      (fail-in-system (port-name port))))
  (set-port-open! port false))

(define (release-descriptor port)
  (cond ((true? (port-pipe port)) (close-pipe (integer->pipe (fixnum-value (port-pipe port)))))
        ((> (descriptor port) 2) (close-descriptor (descriptor port)))
        (else 0)))

;;; The current ports

(define current-input (make-root false))
(define current-output (make-root false))
(define console-output (make-root false))
(define console-error (make-root false))

(define (initialize-ports!)
  (root-set! current-input (descriptor->port (text->string "standard input") 0 (reading)))
  (root-set! console-output (descriptor->port (text->string "standard output") 1 (writing)))
  (root-set! console-error (descriptor->port (text->string "standard error") 2 (writing)))
  (root-set! current-output (root-ref console-output))
  (set-port-eager! (root-ref console-output) (boolean (terminal? 1)))
  (set-port-eager! (root-ref console-error) true))

;;; Input.  Reading and peeking return a character or END-OF-FILE.

(define (buffered-count port)
  (fixnum-value (- (input-end port) (input-position port))))

(define (peek-port port)
  (cond ((pair? (pushed-back port)) (car (pushed-back port)))
        ((or (> (buffered-count port) 0) (refill! port))
         (character (string-char (port-input port) (fixnum-value (input-position port)))))
        (else end-of-file)))

(define (read-port! port)
  (let ((next (peek-port port)))
    (cond ((pair? (pushed-back port))
           (set-pushed-back! port (cdr (pushed-back port))))
          ((char? next)
           (set-input-position! port (+ (input-position port) (fixnum 1)))
           (echo! port (character-value next))))
    next))

(define (push-back! port char)
  (set-pushed-back! port (cons char (pushed-back port))))

;;; A port that cannot be read is closed, so that no loop goes on trying.

(define (refill! port)
  (and (not (string-port? port))
       (port-open? port)
       (begin
         (flush-port! port)
         (wait-for-input port)
         (not (failed?)))
       (let ((count (read-bytes (descriptor port) (object-contents (port-input port)) buffer-size)))
         (when (< count 0)
           (fail-in-system (port-name port))
           (close-port! port))
         (set-input-position! port (fixnum 0))
         (set-input-end! port (fixnum (max count 0)))
         (> count 0))))

(define (wait-for-input port)
  (when (heap-overrun?)
    (fail-for-memory))
  (unless (readable-within? (descriptor port) 0)
    (flush-port! (root-ref console-output))
    (while (and (not (failed?))
                (not (readable-within? (descriptor port) forever))
                (call-was-interrupted?))
      (fail-on-break))))

(define (input-ready? port)
  (or (string-port? port)
      (pair? (pushed-back port))
      (> (buffered-count port) 0)
      (readable-within? (descriptor port) 0)))

(define (discard-input! port)
  (set-pushed-back! port empty-list)
  (unless (string-port? port)
    (set-input-position! port (input-end port))))

;;; Output

(define (put-char! port char)
  (when (and (input-port? port) (> (buffered-count port) 0))
    (seek-port! port 0 from-here))
  (when (= (fixnum-value (output-filled port)) (string-size (port-output port)))
    (if (string-port? port) (grow-output! port) (flush-port! port)))
  (set-string-char! (port-output port) (fixnum-value (output-filled port)) char)
  (set-output-filled! port (+ (output-filled port) (fixnum 1)))
  (echo! port char))

(define (put-text! port text)
  (string-for-each (lambda (char) (put-char! port char)) text))

(define (echo! port char)
  (when (true? (port-echo port))
    (put-char! (port-echo port) char)))

(define (grow-output! port)
  (let ((size (string-size (port-output port))))
    (cond ((> (* 2 size) (heap-limit))
           (fail-for-memory)
           (discard-output! port))
          (else
           (let ((larger (new-string (* 2 size))))
             (copy-memory! (object-contents (port-output port)) (object-contents larger) size)
             (set-port-output! port larger))))))

(define (output-so-far port)
  (bytes->string (object-contents (port-output port)) (fixnum-value (output-filled port))))

(define (discard-output! port)
  (set-output-filled! port (fixnum 0)))

(define (flush-port! port)
  (when (and (output-port? port) (not (string-port? port)))
    (let loop ((start (object-contents (port-output port)))
               (count (fixnum-value (output-filled port))))
      (when (> count 0)
        (let ((written (write-bytes (descriptor port) start count)))
          (cond ((>= written 0) (loop (address+ start written) (- count written)))
                ((call-was-interrupted?) (loop start count))
                (else (fail-in-system (port-name port)) (unspecific))))))
    (discard-output! port)))

(define (flush-all-ports!)
  (for-each flush-port! (root-ref unflushed-ports)))

;;; Ends an output operation.  Standard output goes first, so that an error
;;; message comes after what led up to it.

(define (finish-output! port)
  (when (true? (port-eager port))
    (flush-port! (root-ref console-output))
    (flush-port! port)))

(define (output-ready? port)
  (or (string-port? port) (writable-within? (descriptor port) 0)))

;;; Positions.  WHENCE is as for C's lseek.

(define from-here 1)

(define (seek-port! port offset whence)
  (flush-port! port)
  (let* ((unread (+ (buffered-count port) (list-length (pushed-back port))))
         (offset (if (= whence from-here) (- offset unread) offset))
         (position (seek (descriptor port) offset whence)))
    (if (< position 0)
        (begin (fail-in-system (port-name port)) (unspecific))
        (discard-input! port))
    position))
