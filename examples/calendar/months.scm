;;; Lays out a month, with weeks that start on Monday.

(define (leap-year? year)
  (define (multiple-of? n) (= 0 (remainder year n)))
  (and (multiple-of? 4)
       (or (not (multiple-of? 100)) (multiple-of? 400))))

(define (days-in-month year month)
  (case month
    ((2) (if (leap-year? year) 29 28))
    ((4 6 9 11) 30)
    (else 31)))

(define (print-month year month)
  (let ((blanks (remainder (+ (weekday year month 1) 6) 7))
        (last (days-in-month year month)))
    (format #t "~a ~d~% Mo Tu We Th Fr Sa Su~%" (month-name month) year)
    (do ((day (- 1 blanks) (+ day 1)))
        ((> day last))
      (if (< day 1) (format #t "   ") (format #t "~3d" day))
      (when (or (= day last) (= 0 (remainder (+ day blanks) 7)))
        (newline)))))
