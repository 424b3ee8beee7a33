; error 3: link
(define-record-type (link a) :link (make-link item rest) (item a link-item)
  (rest link link-rest))
(define (main) (link-item (make-link 0 (null-pointer))))
