;;; Reading a line at a time.

(define-syntax read-line
  (syntax-rules ()
    ((_) (read-line-from (current-input-port)))
    ((_ port) (read-line-from port))))

;;; Returns the line, whether input had ended, and a status, as READ-CHAR does.

(define (read-line-from port)
  (let ((buffer (make-string-buffer)))
    (define (finish line eof? status)
      (deallocate-string-buffer buffer)
      (values line eof? status))
    (let loop ()
      (receive (char eof? status) (read-char port)
        (cond ((not (= status (enum errors no-errors)))
               (finish (null-pointer) eof? status))
              ((and eof? (= (string-buffer-length buffer) 0))
               (finish (null-pointer) #t status))
              ((or eof? (char=? char #\newline) (return-ends-line? char port))
               (finish (string-buffer->string buffer) #f status))
              (else
               (string-buffer-add-char! buffer char)
               (loop)))))))

;;; A carriage return ends a line, and takes a following line feed with it.

(define (return-ends-line? char port)
  (and (char=? char #\return)
       (receive (next eof? status) (peek-char port)
         (when (and (= status (enum errors no-errors)) (not eof?) (char=? next #\newline))
           (read-char port)
           (unspecific))
         #t)))
