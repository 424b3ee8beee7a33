; compiled only: it is driven by C
; C re-enters a dispatch loop, changes its registers between instructions, and leaves it by longjmp.
(define-structure main (export main vm-run vm-set-accumulator! vm-steps *accumulator*)
  (open prescheme)
  (begin
    (define host-call (external "host_call" (=> (integer) unit)))
    (define host-main (external "host_main" (=> () integer)))

    (define *accumulator* 0)
    (define *steps* 0)
    (define *code* "")
    (define *pc* 0)

    (define (vm-steps) *steps*)
    (define (vm-set-accumulator! value) (set! *accumulator* value))

    (define handlers (make-vector 128 (lambda () *accumulator*)))

    (define (continue)
      (let ((opcode (string-ref *code* *pc*)))
        (set! *pc* (+ *pc* 1))
        (set! *steps* (+ *steps* 1))
        ((vector-ref handlers (char->ascii opcode)))))

    (define (define-opcode char action)
      (vector-set! handlers (char->ascii char) (lambda () (action) (continue))))

    (define-opcode #\+ (lambda () (set! *accumulator* (+ *accumulator* 1))))
    (define-opcode #\* (lambda () (set! *accumulator* (* *accumulator* 2))))
    (define-opcode #\r (lambda () (host-call 0)))
    (define-opcode #\s (lambda () (host-call 1)))
    (define-opcode #\j (lambda () (host-call 2)))

    (define (vm-run code)
      (let ((outer-code *code*) (outer-pc *pc*))
        (set! *code* code)
        (set! *pc* 0)
        (let ((result (continue)))
          (set! *code* outer-code)
          (set! *pc* outer-pc)
          result)))

    (define (main) (host-main))))

; not on wasi: there is no `longjmp`
