;;; The Scheme code that is part of the VM, embedded at compile time.  Only the
;;; core and the chosen dialect are compiled when the VM starts.

(define core-source
  (include-string "scheme/syntax.scm" "scheme/control.scm" "scheme/errors.scm"
                  "scheme/lists.scm" "scheme/numbers.scm" "scheme/ports.scm"
                  "scheme/evaluation.scm" "scheme/top-level.scm" "scheme/exports.scm"))

(define sources (make-hash-table))

(define-syntax define-source
  (syntax-rules ()
    ((_ name file ...)
     (hash-table-set! sources name (include-string file ...) string-hash string=?))))

(define-source "xscheme"
  "dialects/common.scm" "dialects/instances.scm"
  "dialects/xscheme.scm" "dialects/xscheme-objects.scm")

(define-source "elk"
  "dialects/common.scm" "dialects/macros.scm" "dialects/elk.scm" "dialects/elk-system.scm")

(define-source "stk"
  "dialects/common.scm" "dialects/macros.scm" "dialects/stk.scm" "dialects/stk-ports.scm")

(define-source "amiga"
  "dialects/common.scm" "dialects/amiga.scm" "dialects/amiga-storage.scm")

(define-source "oops"
  "dialects/instances.scm" "dialects/elk-oops.scm")

(define (open-source text)
  (open-input-bytes (string->address text) (string-length text)))

(define-primitive "open-embedded-source" ((name a-text))
  (match (hash-table-ref sources name string-hash string=?)
    ((some text) (open-source text))
    ((none) (fail "no such source" (text->string name)))))
