;;; Prints the calendar of a month.  Three modules, one of which calls C.
;;;
;;;   prescheme run examples/calendar/packages.scm examples/calendar/clock.c -- 2024 2
;;;
;;; With no arguments it prints this month.

(define-structure clock (export this-month weekday month-name)
  (open prescheme ps-syntax)
  (files clock))

(define-structure months (export days-in-month print-month)
  (open prescheme ps-syntax ps-format clock)
  (files months))

(define-structure main (export main)
  (open prescheme ps-data-types ps-options ps-number-text ps-display
        clock months)
  (files main))

; not on windows: its C takes `long` for a word
