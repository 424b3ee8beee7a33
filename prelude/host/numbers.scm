; The rarer procedures on numbers. As R5RS allows, every number is real.

(define (rationalize number tolerance)
  (let ((low (- number (abs tolerance)))
        (high (+ number (abs tolerance))))
    (cond ((positive? low) (simplest-between low high))
          ((negative? high) (- (simplest-between (- high) (- low))))
          (else (- low low)))))

; Follows the continued fractions of two positive numbers until they part.
(define (simplest-between low high)
  (let ((whole (floor low)))
    (cond ((= whole low) whole)
          ((<= (+ whole 1) high) (+ whole 1))
          (else (+ whole (/ (simplest-between (/ (- high whole)) (/ (- low whole)))))))))

(define (make-rectangular real imaginary)
  (if (zero? imaginary) real (error "there are no complex numbers:" real imaginary)))

(define (make-polar size direction)
  (if (zero? direction) size (make-rectangular (* size (cos direction)) (* size (sin direction)))))

(define (real-part number) (+ number))
(define (imag-part number) 0)
(define (angle number) (if (negative? number) (acos -1) 0))
