/* The twin of sort.scm: introsort, written once as a macro so that each
   comparison is inlined. The median of three stops the scans, so they check no
   bounds. */

#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 100000 };

static long seed = 1;

static long next_random(void) {
  seed = (seed * 1103515245 + 12345) & 0x7fffffff;
  return seed >> 8;
}

static void swap(long *a, long *b) {
  long item = *a;
  *a = *b;
  *b = item;
}

#define SORT(NAME, LESS)                                                          \
  static void NAME##_sift(long *items, long parent, long size) {                  \
    for (long child; (child = 2 * parent + 1) < size; parent = child) {           \
      if (child + 1 < size && LESS(items[child], items[child + 1])) child++;      \
      if (!LESS(items[parent], items[child])) return;                             \
      swap(&items[parent], &items[child]);                                        \
    }                                                                             \
  }                                                                               \
                                                                                  \
  static void NAME(long *items, long size, int splits_left) {                     \
    while (size > 16) {                                                           \
      if (splits_left-- == 0) {                                                   \
        for (long i = size / 2; i >= 0; i--) NAME##_sift(items, i, size);         \
        while (--size > 0) swap(items, items + size), NAME##_sift(items, 0, size); \
        return;                                                                   \
      }                                                                           \
      long *middle = items + size / 2, *last = items + size - 1;                  \
      if (LESS(*items, *middle)) swap(middle, items);                             \
      if (LESS(*last, *items)) swap(items, last);                                 \
      if (LESS(*items, *middle)) swap(middle, items);                             \
      long pivot = *items, i = 0, j = size;                                       \
      for (;;) {                                                                  \
        do i++; while (LESS(items[i], pivot));                                    \
        do j--; while (LESS(pivot, items[j]));                                    \
        if (i >= j) break;                                                        \
        swap(items + i, items + j);                                               \
      }                                                                           \
      swap(items, items + j);                                                     \
      NAME(items, j, splits_left);                                                \
      items += j + 1;                                                             \
      size -= j + 1;                                                              \
    }                                                                             \
    for (long i = 1; i < size; i++) {                                             \
      long item = items[i], j = i;                                                \
      for (; j > 0 && LESS(item, items[j - 1]); j--) items[j] = items[j - 1];     \
      items[j] = item;                                                            \
    }                                                                             \
  }

#define RISING(a, b) ((a) < (b))
#define LOW_BITS_FALLING(a, b) (((a) & 1023) > ((b) & 1023))

SORT(sort_rising, RISING)
SORT(sort_by_low_bits, LOW_BITS_FALLING)

static long mix_in(const long *items, long mask, long checksum) {
  for (long i = 0; i < SIZE; i++) checksum = (checksum * 31 + (items[i] & mask)) & 0xfffffff;
  return checksum;
}

int main(void) {
  long rounds, checksum = 0, *items = malloc(SIZE * sizeof *items);
  if (scanf("%ld", &rounds) != 1) return 1;
  for (long round = 0; round < rounds; round++) {
    for (long i = 0; i < SIZE; i++) items[i] = next_random();
    sort_rising(items, SIZE, 34);
    checksum = mix_in(items, -1, checksum);
    sort_by_low_bits(items, SIZE, 34);
    checksum = mix_in(items, 1023, checksum);
  }
  printf("%ld\n", checksum);
  return 0;
}
