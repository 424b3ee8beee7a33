; (destructure ((pattern value) ...) body ...)
;
; Like `let`, but a pattern is a variable, or a pair or vector of patterns. `()` and `#f` bind
; nothing, and the shape of the value is not checked.

(define-syntax destructure
  (syntax-rules ()
    ((_ () body ...)
     (let () body ...))
    ((_ ((pattern expression) clause ...) body ...)
     (let ((value expression))
       (destructure (clause ...)
         (bind-pattern pattern value (let () body ...)))))))

(define-syntax bind-pattern
  (syntax-rules ()
    ((_ () value body) body)
    ((_ #f value body) body)
    ((_ (head . tail) value body)
     (let ((pair value))
       (bind-pattern head (car pair) (bind-pattern tail (cdr pair) body))))
    ((_ #(part ...) value body)
     (bind-pattern (part ...) (vector->list value) body))
    ((_ variable value body)
     (let ((variable value)) body))))
