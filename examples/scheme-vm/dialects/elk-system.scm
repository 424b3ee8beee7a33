;;; Elk's files, printing, loading and errors.  A program steers these through
;;; global variables.

(define-public print-length 1000)
(define-public print-depth 20)
(define-public load-path
  (cons "." (split-at '(#\:) (or (environment-variable "ELK_LOADPATH") ""))))
(define-public load-noisily? #f)
(define-public autoload-notify? #t)
(define-public garbage-collect-notify? #t)
(define-public error-handler #f)
(define-public interrupt-handler #f)

;;; Files

(define (name->string name)
  (if (symbol? name) (symbol->string name) name))

(define (tilde-expand name)
  (let* ((path (name->string name))
         (size (string-length path))
         (end (or (string-search "/" path) size))
         (home (and (> size 0)
                    (char=? (string-ref path 0) #\~)
                    (home-directory (substring path 1 end)))))
    (if home (string-append home (substring path end size)) name)))

(define (home-directory user)
  (if (string=? user "")
      (environment-variable "HOME")
      (let ((prefix (string-append user ":")))
        (call-with-input-file "/etc/passwd"
          (lambda (port)
            (do ((line (read-line port) (read-line port)))
                ((or (eof-object? line) (eqv? (string-search prefix line) 0))
                 (and (string? line) (field line 5)))))))))

(define (field line index)
  (let ((end (or (string-search ":" line) (string-length line))))
    (if (= index 0)
        (substring line 0 end)
        (field (substring line (+ end 1) (string-length line)) (- index 1)))))

(define (try-to-open name mode)
  (open-file-port (name->string (tilde-expand name)) mode))

(define-public (file-exists? name) (file-exists? (name->string name)))

(export tilde-expand close-port port-file-name
        clear-input-port clear-output-port flush-output-port unread-char)

(define-public (read-string #!optional port) (read-line port))

(define-public (get-output-string port)
  (let ((string (get-output-string port)))
    (clear-output-port port)
    string))

;;; Printing

(define (print-limit name default)
  (let ((limit (global-value name)))
    (cond ((not (fixnum? limit)) default)
          ((< limit 0) (expt 2 59))
          (else limit))))

(define (limited print)
  (lambda (value #!optional port)
    (print value (print-limit 'print-length 1000) (print-limit 'print-depth 20) port)))

(define write-within-limits (limited write-limited))
(define display-within-limits (limited display-limited))

(define-public (write value #!optional port) (write-within-limits value port))
(define-public (display value #!optional port) (display-within-limits value port))

(define (print value #!optional port)
  (write-within-limits value port)
  (newline port))

(define (format destination template . items)
  (format-with (list (cons #\s write-within-limits) (cons #\a display-within-limits))
               destination template items))

(export print format)

(define (write-result value)
  (unless (eq? value unspecified)
    (print value console-output)))

(define (describe value)
  (format #t "~s is of type ~s.~%" value (type value)))

(export describe)

;;; Loading

(define (find-on-load-path path)
  (and (not (eqv? (string-search "/" path) 0))
       (find-file (map (lambda (folder)
                         (string-append (tilde-expand (name->string folder)) "/" path))
                       (global-value 'load-path)))))

(define (open-on-load-path who name)
  (let ((path (name->string (tilde-expand name))))
    (open-or-complain who (or (find-on-load-path path) path) 'read)))

(define (load-file who name environment)
  (load-port (open-on-load-path who name) environment
             (lambda (value)
               (when (and (global-value 'load-noisily?) (not (eq? value unspecified)))
                 (print value)))))

(define (load-with-notice who name environment)
  (when (global-value 'autoload-notify?)
    (format #t "[Autoloading ~a]~%" name))
  (load-file who name environment))

(define (load-in here name #!optional environment)
  (load-file 'load name (given-or environment here))
  unspecified)

(export-with-environment load load-in)

(define-public (autoload symbol name)
  (add-autoload! symbol (lambda () (load-with-notice 'autoload name (global-environment))))
  symbol)

(define features '())

(define (feature? name)
  (and (memq (check 'feature? symbol? "not a symbol" name) features) #t))

(define (provide name)
  (unless (feature? name)
    (set! features (cons name features))))

(export feature? provide)

(define (feature-file name)
  (let ((file (string-append (symbol->string name) ".scm")))
    (if (find-on-load-path file) file name)))

(define (require-in here name #!optional file environment)
  (cond ((feature? name))
        ((and (eq? name 'oops) (default-object? file))
         (for-each load-layer '(instances elk-oops)))
        (else
         (load-with-notice 'require (given-or file (feature-file name))
                           (given-or environment here))))
  (unless (feature? name)
    (complain 'require "the file did not provide" name)))

(export-with-environment require require-in)

;;; Errors.  An error inside the handler does not call the same handler again.

(define running-handler #f)

(define (signal-formatted who template items)
  (let ((handler (compiled (global-value 'error-handler))))
    (when (and (compound? handler) (not (eq? handler running-handler)))
      (fluid-let ((running-handler handler))
        (apply handler who template items)))
    (report-error who (apply format #f template items))
    (reset)))

(define-public (error who template . items)
  (signal-formatted who (check 'error string? "not a format string" template) items))

(define (error-hook who message irritants)
  (signal-formatted (or who 'eval)
                    (apply string-append message (if (null? irritants) "" ":")
                           (map (lambda (irritant) " ~s") irritants))
                    irritants))

(define (before-running)
  (give-keywords-values!)
  (define-public top-level-control-point top-level))

(define (reset)
  (let ((point (global-value 'top-level-control-point)))
    (cond ((continuation? point) (point #t))
          (else
           (report-error 'reset "top-level-control-point is not a control point")
           (exit error-status)))))

(export reset)

;;; An interrupt waits while there have been more calls to disable than to enable.

(define disabled-count 0)
(define interrupt-waiting? #f)

(define (interrupt)
  (set! interrupt-waiting? (> disabled-count 0))
  (unless interrupt-waiting?
    (let ((handler (global-value 'interrupt-handler)))
      (when (procedure? handler)
        (handler))
      (report-error #f "interrupted")
      (reset))))

(on-event! 'break interrupt)

(define-public (disable-interrupts)
  (set! disabled-count (+ disabled-count 1))
  disabled-count)

(define-public (enable-interrupts)
  (set! disabled-count (max 0 (- disabled-count 1)))
  (when interrupt-waiting?
    (interrupt))
  disabled-count)

;;; Collection

(define (note-collection)
  (when (global-value 'garbage-collect-notify?)
    (format (current-error-port) "[Garbage collecting... ~aK free of ~aK]~%"
            (quotient (- (heap-size) (heap-in-use)) 1024)
            (quotient (heap-size) 1024))))

(on-event! 'collection note-collection)

(define-public (collect)
  (collect)
  (note-collection))
