;;; Draws the Mandelbrot set.
;;;
;;;   prescheme run examples/mandelbrot.scm
;;;
;;; There are no type annotations, and the closures cost nothing: the C is
;;; three nested loops over doubles.

(define shades " .:-=+*#%")
(define most-steps 200)

(define (escape-time cx cy)
  (let loop ((x 0.0) (y 0.0) (steps 0))
    (if (or (= steps most-steps) (> (+ (square x) (square y)) 4.0))
        steps
        (loop (+ (- (square x) (square y)) cx)
              (+ (* 2.0 x y) cy)
              (+ steps 1)))))

(define (shade steps)
  (if (= steps most-steps)
      #\@
      (string-ref shades (min (quotient steps 3) (- (string-length shades) 1)))))

;;; Calls VISIT on COUNT evenly spaced points from LOW to HIGH.
(define (sample low high count visit)
  (do ((i 0 (+ i 1)))
      ((= i count))
    (visit (+ low (/ (* (- high low) (inexact i)) (inexact (- count 1)))))))

(define (main)
  (sample -1.125 1.125 19
    (lambda (y)
      (sample -2.0 0.625 64
        (lambda (x) (display (shade (escape-time x y)))))
      (newline)))
  0)
