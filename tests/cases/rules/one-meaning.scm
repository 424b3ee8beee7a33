; Each expression is computed at top level, by the folder and at run time.
(define *zero* 0)
(define (opaque n) (+ n *zero*))
(define least (shift-left 1 63))

(define-syntax define-checks
  (syntax-rules ()
    ((_ run (operator operand ...) ...)
     (define-checks-from run () (operator operand ...) ...))))

(define-syntax define-checks-from
  (syntax-rules ()
    ((_ run ((name operator operand ...) ...))
     (begin
       (define name (operator operand ...)) ...
       (define (run)
         (report name (operator operand ...) (operator (opaque operand) ...)) ...)))
    ((_ run (done ...) (operator operand ...) more ...)
     (define-checks-from run (done ... (name operator operand ...)) more ...))))

(define (report early folded late)
  (display late)
  (display (if (and (eq? early late) (eq? folded late)) "\n" " differs\n")))

(define (unsigned-half n) (unsigned->integer (unquotient (integer->unsigned n) (integer->unsigned 2))))
(define (as-char n) (char->ascii (ascii->char n)))
(define (through-float n) (exact (* (inexact n) 4.0)))

(define-checks run-checks
  (+ #x7fffffffffffffff 1) (- least 1) (- least) (abs least) (* least -1) (* 4294967296 4294967297)
  (quotient least -1) (remainder least -1) (modulo least -1) (quotient -7 2) (remainder -7 2)
  (expt 3 40) (expt 0 0) (expt 2 64) (expt -1 -3) (expt 2 -1)
  (shift-left 1 64) (shift-left -1 63) (shift-left 1 -1)
  (arithmetic-shift-right -5 64) (arithmetic-shift-right -5 1) (logical-shift-right -1 1)
  (logical-shift-right -1 64) (bitwise-not least) (min least 0) (< least 0 1)
  (unsigned-half -1) (as-char 300) (as-char -1) (through-float least) (through-float #x7fffffffffffffff))

(define (main argc argv)
  (set! *zero* (- argc 1))
  (run-checks)
  0)

; not on 32-bit: it has constants of 64 bits
