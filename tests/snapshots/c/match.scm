(define-data-type shape
  (point)
  (square (side integer))
  (box (width integer) (height integer)))

(define (area shape)
  (match shape
    ((point) 0)
    ((square side) (* side side))
    ((box width height) (* width height))))
