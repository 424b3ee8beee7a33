(define (f a b)
  (if (= b 0) a (f b (remainder a b))))
