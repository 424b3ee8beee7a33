;;; Gives Pre-Scheme types to the functions in clock.c.

(c-include "clock.h")

(define this-month (external "clock_this_month" (=> () integer integer)))
(define weekday (external "clock_weekday" (=> (int int int) int)))
(define month-name (external "clock_month_name" (=> (int) (^ char))))
