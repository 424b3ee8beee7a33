/* What clock.scm needs from <time.h>.  Months run from 1 to 12. */

/* Returns the year.  A second result goes through a pointer. */
long clock_this_month(long *month);

/* Sunday is 0. */
int clock_weekday(int year, int month, int day);

/* The next call overwrites the result. */
char *clock_month_name(int month);
