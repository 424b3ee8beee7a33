/* Quicksort with three comparisons: the C twin of quicksort.scm.  A macro makes
   one copy for each, which is faster than calling through a pointer. */
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 100000 };

#define DEFINE_SORT(name, LESS) \
  static void name(long *items, long low, long high, long mask) \
  { \
    while (high - low >= 16) { \
      long pivot = items[(low + high) >> 1], i = low, j = high; \
      for (;; i++, j--) { \
        while (LESS(items[i], pivot)) i++; \
        while (LESS(pivot, items[j])) j--; \
        if (i >= j) break; \
        long item = items[i]; \
        items[i] = items[j]; \
        items[j] = item; \
      } \
      name(items, low, j, mask); \
      low = j + 1; \
    } \
    for (long i = low + 1, j; i <= high; i++) { \
      long item = items[i]; \
      for (j = i; j > low && LESS(item, items[j - 1]); j--) items[j] = items[j - 1]; \
      items[j] = item; \
    } \
  }

#define UP(a, b) ((a) < (b))
#define DOWN(a, b) ((a) > (b))
#define MASKED(a, b) (((a) ^ mask) < ((b) ^ mask))
DEFINE_SORT(sort_up, UP)
DEFINE_SORT(sort_down, DOWN)
DEFINE_SORT(sort_masked, MASKED)

static void fill(long *items, long state)
{
  for (long i = 0; i < SIZE; i++) {
    items[i] = state >> 8;
    state = (state * 1103515245 + 12345) & 0x7fffffff;
  }
}

static long add_up(const long *items, long checksum)
{
  for (long i = 0; i < SIZE; i++) checksum = (checksum * 31 + items[i]) & 0xffffffff;
  return checksum;
}

int main(void)
{
  long round, checksum = 0, *items = calloc(SIZE, sizeof *items);
  if (scanf("%ld", &round) != 1) return 1;
  for (; round > 0; round--) {
    fill(items, round);
    sort_up(items, 0, SIZE - 1, 0);
    checksum = add_up(items, checksum);
    fill(items, round);
    sort_down(items, 0, SIZE - 1, 0);
    checksum = add_up(items, checksum);
    fill(items, round);
    sort_masked(items, 0, SIZE - 1, round * 7919);
    checksum = add_up(items, checksum);
  }
  printf("checksum %ld\n", checksum);
  return 0;
}
