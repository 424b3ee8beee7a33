; error 2|3: C sees this procedure type
(define narrow (external "narrow" (=> ((^ (=> (int) unit))) unit)))
(define wide (external "wide" (=> ((^ (=> (integer) unit))) unit)))
(define table (make-vector 1 (lambda (n) (unspecific))))
(define (main) (narrow table) (wide table) 0)
