/* The twin of hash-table.scm: linear probing with stored hashes, at most half
   full, written once as a macro and made for each type of key. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { KEY_COUNT = 16384, OPERATIONS_PER_ROUND = 100000 };

static long seed = 1;
static char *names[KEY_COUNT];

static long next_random(void) {
  seed = (seed * 1103515245 + 12345) & 0x7fffffff;
  return seed >> 8;
}

/* Never zero, which marks a vacant slot. */
static unsigned long scramble(unsigned long hash) {
  unsigned long product = (hash ^ hash >> 32) * 0x61c88647;
  return (product ^ product >> 16) | 1ul << 31;
}

static unsigned long string_hash(const char *string) {
  unsigned long hash = 0;
  while (*string) hash = (hash ^ (unsigned char)*string++) * 16777619;
  return hash;
}

#define TABLE(T, KEY, KEY_OF, HASH, SAME)                                              \
  typedef struct { unsigned long code; KEY key; long value; } T##_slot;                \
  typedef struct { T##_slot *slots; unsigned long mask, size; } T;                     \
                                                                                       \
  static inline T##_slot *T##_probe(T *table, unsigned long code, KEY key) {           \
    for (unsigned long i = code & table->mask;; i = (i + 1) & table->mask) {           \
      T##_slot *slot = &table->slots[i];                                               \
      if (!slot->code || (slot->code == code && SAME(key, slot->key))) return slot;    \
    }                                                                                  \
  }                                                                                    \
                                                                                       \
  static void T##_grow(T *table) {                                                     \
    unsigned long mask = 2 * table->mask + 1;                                          \
    T##_slot *slots = calloc(mask + 1, sizeof *slots);                                 \
    for (unsigned long i = 0; i <= table->mask; i++) {                                 \
      if (!table->slots[i].code) continue;                                             \
      unsigned long j = table->slots[i].code & mask;                                   \
      while (slots[j].code) j = (j + 1) & mask;                                        \
      slots[j] = table->slots[i];                                                      \
    }                                                                                  \
    free(table->slots);                                                                \
    table->slots = slots;                                                              \
    table->mask = mask;                                                                \
  }                                                                                    \
                                                                                       \
  static void T##_count(T *table, KEY key) {                                           \
    unsigned long code = scramble(HASH(key));                                          \
    T##_slot *slot = T##_probe(table, code, key);                                      \
    if (slot->code) {                                                                  \
      slot->value++;                                                                   \
      return;                                                                          \
    }                                                                                  \
    *slot = (T##_slot){code, key, 1};                                                  \
    if (2 * ++table->size > table->mask) T##_grow(table);                              \
  }                                                                                    \
                                                                                       \
  static long T##_get(T *table, KEY key) {                                             \
    T##_slot *slot = T##_probe(table, scramble(HASH(key)), key);                       \
    return slot->code ? slot->value : 0;                                               \
  }                                                                                    \
                                                                                       \
  static int T##_delete(T *table, KEY key) {                                           \
    T##_slot *slots = table->slots, *slot = T##_probe(table, scramble(HASH(key)), key); \
    if (!slot->code) return 0;                                                         \
    unsigned long mask = table->mask, gap = slot - slots;                              \
    for (unsigned long i = (gap + 1) & mask; slots[i].code; i = (i + 1) & mask) {      \
      if (((i - slots[i].code) & mask) < ((i - gap) & mask)) continue;                 \
      slots[gap] = slots[i];                                                           \
      gap = i;                                                                         \
    }                                                                                  \
    slots[gap].code = 0;                                                               \
    table->size--;                                                                     \
    return 1;                                                                          \
  }                                                                                    \
                                                                                       \
  static long T##_round(long mask) {                                                   \
    T table = {calloc(8, sizeof(T##_slot)), 7, 0};                                     \
    long total = 0;                                                                    \
    for (long i = 0; i < OPERATIONS_PER_ROUND; i++) {                                  \
      T##_count(&table, KEY_OF(next_random() & mask));                                 \
      total += T##_get(&table, KEY_OF(next_random() & mask));                          \
      if ((i & 3) == 0) total += T##_delete(&table, KEY_OF(next_random() & mask));     \
    }                                                                                  \
    for (unsigned long i = 0; i <= table.mask; i++)                                    \
      if (table.slots[i].code) total += table.slots[i].value * table.slots[i].value;   \
    free(table.slots);                                                                 \
    return total;                                                                      \
  }

#define INTEGER_KEY(i) ((i) * 7919)
#define STRING_KEY(i) names[i]
#define SAME_INTEGER(a, b) ((a) == (b))
#define SAME_STRING(a, b) (strcmp(a, b) == 0)

TABLE(integers, long, INTEGER_KEY, (unsigned long), SAME_INTEGER)
TABLE(strings, const char *, STRING_KEY, string_hash, SAME_STRING)

int main(void) {
  long rounds, total = 0;
  if (scanf("%ld", &rounds) != 1) return 1;
  for (long i = 0; i < KEY_COUNT; i++) {
    char text[24];
    names[i] = malloc(sprintf(text, "%ld", i * 7919) + 1);
    strcpy(names[i], text);
  }
  for (long round = 0; round < rounds; round++) {
    long mask = (1024L << round % 5) - 1;
    total += integers_round(mask);
    total += strings_round(mask);
  }
  printf("%ld\n", total);
  return 0;
}
