; Once `fill!` is inlined, nothing reads the inner storage, and C compilers warn of that.
(define (fill! out ignored) (set! (deref out) 7) (unspecific))

(define (main)
  (let-storage ((outer integer))
    (fill! outer (let-storage ((inner s16)) (fill! inner 0) (deref inner)))
    (display (deref outer))
    0))
