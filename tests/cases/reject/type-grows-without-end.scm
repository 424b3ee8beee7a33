; error 2|3|4: nest
(define-record-type (nest a) :nest (make-nest item deeper) (item a nest-item)
  (deeper (nest (^ a)) nest-deeper))
(define (main) (nest-item (make-nest 0 (null-pointer))))
