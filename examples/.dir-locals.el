;; How Emacs and `prescheme fmt` indent the examples' own forms.
((scheme-mode
  (indent-tabs-mode . nil)
  (eval . (put 'add-method! 'scheme-indent-function 2))
  (eval . (put 'add-special-form! 'scheme-indent-function 3))
  (eval . (put 'assemble 'scheme-indent-function 'defun))
  (eval . (put 'let-ok 'scheme-indent-function 1))
  (eval . (put 'on-event! 'scheme-indent-function 1))
  (eval . (put 'sample 'scheme-indent-function 3))))
