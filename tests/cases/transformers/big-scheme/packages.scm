; The structures of Scheme 48 that transformers can open. Scheme 48 gives the same for checks.scm.
(define-structure main (export main)
  (open prescheme)
  (for-syntax (open scheme tables records define-record-types (with-prefix srfi-9 srfi:) srfi-23
                    sort formats big-scheme pp)
              (files checks))
  (begin
    (define-syntax checks (lambda (form rename compare) report))
    (define-syntax own (lambda (form rename compare) pp-text))
    (define (main)
      (write-string (checks) (current-output-port))
      (write-string (own) (current-output-port))
      0)))

; A Scheme structure of the program's own hides the built-in one.
(define-structure pp (export pp-text)
  (open scheme)
  (begin (define pp-text "mine\n")))
