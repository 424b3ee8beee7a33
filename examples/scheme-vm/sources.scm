;;; The Scheme code that is part of the VM, embedded at compile time.  Only the
;;; core and the chosen dialect are compiled when the VM starts.

(define core-source
  (include-string "scheme/settings.scm" "scheme/syntax.scm" "scheme/control.scm"
                  "scheme/errors.scm" "scheme/lists.scm" "scheme/numbers.scm" "scheme/ports.scm"
                  "scheme/evaluation.scm" "scheme/top-level.scm" "scheme/exports.scm"))

(define layers (make-hash-table))

(define-syntax embed-layers
  (syntax-rules ()
    ((_ file ...)
     (begin (hash-table-set! layers file (include-string file) string-hash string=?) ...))))

(embed-layers "dialects/common.scm" "dialects/instances.scm" "dialects/macros.scm"
              "dialects/xscheme.scm" "dialects/xscheme-objects.scm"
              "dialects/elk.scm" "dialects/elk-system.scm" "dialects/elk-oops.scm"
              "dialects/stk.scm" "dialects/stk-modules.scm" "dialects/stk-ports.scm"
              "dialects/amiga.scm" "dialects/amiga-storage.scm")

(define (open-source text)
  (open-embedded-text text))

(define-primitive "open-embedded-source" ((name a-text))
  (match (hash-table-ref layers name string-hash string=?)
    ((some text) (open-source text))
    ((none) (fail "no such source" (text->string name)))))
