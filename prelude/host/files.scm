; Files that close themselves, `eval` and `load`.

(define (call-then-close port procedure close)
  (call-with-values (lambda () (procedure port))
    (lambda results
      (close port)
      (apply values results))))

(define (call-with-input-file name procedure)
  (call-then-close (open-input-file name) procedure close-input-port))

(define (call-with-output-file name procedure)
  (call-then-close (open-output-file name) procedure close-output-port))

(define (with-current port current set-current! thunk)
  (let ((swap! (lambda ()
                 (let ((other (current)))
                   (set-current! port)
                   (set! port other)))))
    (dynamic-wind swap! thunk swap!)))

(define (with-input-from-file name thunk)
  (call-with-input-file name
    (lambda (port) (with-current port current-input-port %set-current-input-port! thunk))))

(define (with-output-to-file name thunk)
  (call-with-output-file name
    (lambda (port) (with-current port current-output-port %set-current-output-port! thunk))))

; Every environment is that of the structure `scheme`.
(define (scheme-report-environment version) 'scheme)
(define (null-environment version) 'scheme)
(define (interaction-environment) 'scheme)

(define (eval form . environment)
  (%eval form))

(define (load name)
  (call-with-input-file name
    (lambda (port)
      (do ((form (read port) (read port)))
          ((eof-object? form))
        (%eval form)))))
