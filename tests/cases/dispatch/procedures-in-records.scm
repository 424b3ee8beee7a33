; compiled only: it takes ten million steps
; A goto through a record field runs in constant stack, and the same procedures can still be
; called normally and compared.
(define (show n) (display n) (newline) (unspecific))

(define-record-type node :node
  (make-node run weight)
  (run (=> (node integer) integer) node-run set-node-run!)
  (weight integer node-weight)
  (next node node-next set-node-next!))

(define *fuel* 0)

(define (advance node total)
  (let ((next (node-next node)))
    (goto (node-run next) next total)))

(define (add node total) (goto advance node (+ total (node-weight node))))
(define (finish node total) total)

(define (count node total)
  (set! *fuel* (- *fuel* 1))
  (if (= *fuel* 0) (set-node-run! node finish))
  (goto advance node total))

(define (main)
  (let ((adder (make-node add 3))
        (counter (make-node count 0)))
    (set-node-next! adder counter)
    (set-node-next! counter adder)
    (set! *fuel* 5000000)
    (show ((node-run adder) adder 0))
    (show (eq? (node-run counter) finish))
    (show (eq? (node-run adder) finish))
    (show (+ 1 (add adder 10)))
    0))
