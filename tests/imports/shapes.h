/* One of each kind of declaration that `c-import` takes. */
#ifndef SHAPES_H
#define SHAPES_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SIDES 4
#define FLAG_A (1u << 0)
#define FLAG_B (FLAG_A << 4)
#define ALL_ONES (~0u >> 1)
#define BELOW (-SIDES * 2)
#define LETTER 'x'
#define HALF (1 / 2.0)
#define GREETING "he" "llo\x21"
#define POINT_SIZE sizeof(struct point)
#define NO_POINT ((struct point *)0)
#define area_of rectangle_area
#define length_type unsigned short

enum colour { RED, GREEN = SIDES + 1, BLUE };
typedef enum { Down = -1, Up = 1 } direction;

struct point { int x, y; };
typedef struct { struct point corners[2]; const char *label; char name[8]; } Rectangle;
struct flags { unsigned low : 3; signed int delta : 4; bool on : 1; unsigned : 8; uint8_t last; };
union bits { float real; uint32_t word; unsigned char bytes[4]; };
struct value { enum colour kind; union { long whole; double real; } as; };
struct operations { int (*combine)(const struct point *, void *); };
struct list { struct list *next; long long length; };
typedef struct hidden *handle;
typedef struct { int digits; } number[1];

static int counter = 7;
static const double ratio = 0.25;
static const char *title = "old";
static struct point origin = {1, 2};
static const short primes[] = {2, 3, 5};

static inline int rectangle_area(const Rectangle *r) {
  return (r->corners[1].x - r->corners[0].x) * (r->corners[1].y - r->corners[0].y);
}
static inline struct point flipped(struct point p) {
  struct point q = {p.y, p.x};
  return q;
}
static inline long long list_length(const struct list *list) { return list->length + 1; }
static inline int sum_of_globals(void) { return counter + title[0] + origin.x + (int)ratio + primes[0]; }
static inline bool is_up(direction way) { return way == Up; }
static inline void turn(direction *way) { *way = *way == Up ? Down : Up; }
static inline void measure(size_t *size, long long *large) { *size = 3, *large = -4; }
static inline unsigned char low_byte(unsigned char byte) { return byte; }
static inline float halved(float x) { return x / 2; }
static inline handle no_handle(void) { return NULL; }
static inline int operate(const struct operations *o) { return o->combine(&origin, &counter); }
static inline int can_operate(const struct operations *o) { return o->combine != NULL; }
static inline void with_three(void (*use)(int)) { use(3); }
static inline void grow(number n) { n->digits++; }
#define TOP_BIT (1 << 31)
static inline int negated(int n) { return -n; }
static inline int (*chosen(void))(int) { return negated; }
static inline int apply_twice(int (*f)(int), int n) { return f ? f(f(n)) : 0; }
static inline long sum_list(int count, va_list numbers) {
  long sum = 0;
  while (count-- > 0) sum += va_arg(numbers, long);
  return sum;
}
static inline long with_list(long (*use)(int, va_list), int count, ...) {
  va_list numbers;
  long result;
  va_start(numbers, count);
  result = use(count, numbers);
  va_end(numbers);
  return result;
}

#endif
