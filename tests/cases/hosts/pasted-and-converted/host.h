/* Macros with everyday names, and declarations that no specifier can match exactly. */
#include <stdarg.h>
#define count 9
#define total 7
#define size 3
#define log(x) no_such_function(x)
#define free(p) no_such_function(p)
#define malloc no_such_function
typedef struct { int a, b; } Pair;
#define WARM (Pair){3, 4}
#define SMALL (-5)
#define TWICE(x) ((x) + (x))
#define BUMP(place) ((place)++)
#define FIRST(v) ((v)[0])
#define APPLY(f, x) f(x)
#define NEXT next_ticket()
static long tickets;
static struct { long hits[2]; } state;
static inline long next_ticket(void) { return ++tickets; }
static inline long paint(Pair p, Pair q) { return p.a * 10 + q.b; }
static inline long first_byte(const unsigned char *bytes) { return bytes[0]; }
static inline long call_with(long (*f)(const void *), const void *p) { return f(p); }
static inline long first_long(int n, ...) {
  va_list rest;
  long first;
  va_start(rest, n);
  first = va_arg(rest, long);
  va_end(rest);
  return first;
}
static inline long peek(void) { return state.hits[0]; }
