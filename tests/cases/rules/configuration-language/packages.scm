; Parameterised modules, aliases, views, forward references and replaced definitions.
(define-structure main (export main)
  (open prescheme ps-display small
        (with-prefix large large-)
        (modify greetings (rename (new:hello hi)) (prefix new:) (hide secret))
        (subset points (make-point point-x not-there))
        boxes effects)
  (begin
    (define secret 1)
    (define (show x) (display x) (newline))
    (define (main)
      (next!)
      (show (next!))
      (show (large-next!))
      (show (hi))
      (show (+ secret (unbox (box (make-point 41)))))
      (show (twice 4))
      0)))

(define counter-interface (export next!))

(define-module (make-counter settings)
  (structure counter-interface
    (open prescheme settings)
    (begin
      (define *count* 0)
      (define (next!) (set! *count* (+ *count* step)) *count*))))

(define-syntax define-step
  (syntax-rules ()
    ((_ name size) (define-structure name (export step) (open prescheme) (begin (define step size))))))

(define-step by-one 1)
(define-step by-hundred 100)
(def small (make-counter by-one))
(def large (let ((settings by-hundred)) (make-counter settings)))

(define-structure greetings (export hello secret)
  (open prescheme no-such-structure)
  (files no-such-file))

(define-structure greetings (export hello secret never-defined)
  (open prescheme)
  (begin (define (hello) "replaced") (define secret 2)))

(define-structure points (export make-point point-x)
  (open prescheme ps-record-types)
  (begin (define-record-type point :point (make-point x) (x integer point-x))))

;; Record names are global, so this need not import the type.
(define-structure boxes (export box unbox ((twice) :syntax))
  (open prescheme ps-record-types points)
  (for-syntax (open scheme destructuring))
  (begin
    (define-record-type box :box (box point) (point point box-point))
    (define (unbox b) (point-x (box-point b)))
    (define (hidden x) (* 2 x))
    (define (ill-typed-but-unreached) (+ 1 "two"))
    (define-syntax twice
      (lambda (form rename compare)
        (destructure (((keyword operand . rest) form))
          (list (rename 'hidden) operand))))))

(define-structure effects (export)
  (open prescheme large)
  (begin (next!)))
