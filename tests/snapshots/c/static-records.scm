(define-record-type town :town
  (make-town name people)
  (name (^ char) town-name)
  (people u32 town-people)
  (twin town town-twin set-town-twin!))

(define here (make-town "Here" 1200))
(define there (make-town "There" 800))
(set-town-twin! here there)
(set-town-twin! there here)

(define (describe abroad?)
  (let ((town (if abroad? (town-twin here) here)))
    (values (town-name town) (town-people town))))
