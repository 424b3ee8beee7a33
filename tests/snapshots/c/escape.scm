; Each escape is a jump, though the first is inside a closure that the library calls.
(define (index-of numbers wanted)
  (let/ec return
    (let ((index 0))
      (flexvector-for-each
       (lambda (n)
         (when (= n (the integer wanted)) (return index))
         (set! index (+ index 1)))
       numbers))
    -1))

(define (skip-spaces text i)
  (let/ec break
    (while #t
      (unless (char=? (string-ref text i) #\space) (break))
      (set! i (+ i 1))))
  i)
