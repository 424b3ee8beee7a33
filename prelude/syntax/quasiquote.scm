;;; Quasiquotation. A template with nothing unquoted stays a constant, which
;;; is what lets Pre-Scheme use it at run time.

(define-syntax quasiquote
  (syntax-rules ()
    ((_ template) (if-constant (template) 'template (build template ())))))

;; The first operand lists the parts still to be searched for an unquote.
(define-syntax if-constant
  (syntax-rules (unquote unquote-splicing)
    ((_ () yes no) yes)
    ((_ (unquote . more) yes no) no)
    ((_ (unquote-splicing . more) yes no) no)
    ((_ ((head . tail) . more) yes no) (if-constant (head tail . more) yes no))
    ((_ (#(item ...) . more) yes no) (if-constant (item ... . more) yes no))
    ((_ (atom . more) yes no) (if-constant more yes no))))

;; The second operand has one element for each quasiquote around the template
;; besides the outermost.
(define-syntax build
  (syntax-rules (quasiquote unquote unquote-splicing)
    ((_ (unquote form) ()) form)
    ((_ ((unquote-splicing form)) ()) form)
    ((_ ((unquote-splicing form) . tail) ()) (append form (build tail ())))
    ((_ (unquote form) (_ . outer)) (cons 'unquote (build (form) outer)))
    ((_ (unquote-splicing form) (_ . outer)) (cons 'unquote-splicing (build (form) outer)))
    ((_ (quasiquote form) levels) (list 'quasiquote (build form (#t . levels))))
    ((_ (head . tail) levels) (cons (build head levels) (build tail levels)))
    ((_ #(item ...) levels) (list->vector (build (item ...) levels)))
    ((_ atom levels) 'atom)))
