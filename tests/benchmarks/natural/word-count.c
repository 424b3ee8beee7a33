/* Makes up lines of text, counts their words whatever the case, and prints the commonest.
   Input: lines, size of the vocabulary, seed. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct { char *word; long count; unsigned long hash; } Tally;
typedef struct { Tally *slots; size_t capacity, size; } Table;
typedef struct { char *text; size_t length, capacity; } Buffer;

static void *checked(void *p) {
  if (!p) exit(255);
  return p;
}

static char *copy(const char *text) { return strcpy(checked(malloc(strlen(text) + 1)), text); }

static inline void add(Buffer *buffer, const char *text, size_t count) {
  if (buffer->length + count >= buffer->capacity) {
    buffer->capacity = 2 * (buffer->length + count) + 32;
    buffer->text = checked(realloc(buffer->text, buffer->capacity));
  }
  memcpy(buffer->text + buffer->length, text, count);
  buffer->length += count;
}

static inline const char *view(Buffer *buffer) {
  buffer->text[buffer->length] = '\0';
  return buffer->text;
}

static unsigned long state;

static long random_below(long limit) {
  state = state * 6364136223846793005ul + 1442695040888963407ul;
  return (long)(state >> 33) % limit;
}

static char **make_vocabulary(long size) {
  char **words = checked(malloc(size * sizeof *words));
  for (long i = 0; i < size; i++) {
    char word[16] = "";
    long length = 2 + random_below(9);
    for (long j = 0; j < length; j++) {
      long letter = random_below(26);
      word[j] = (char)((random_below(12) == 0 ? 'A' : 'a') + letter);
    }
    words[i] = copy(word);
  }
  return words;
}

/* Early words are the likeliest. */
static void write_line(Buffer *line, char **vocabulary, long size) {
  line->length = 0;
  for (int i = 0; i < 12; i++) {
    const char *word = vocabulary[random_below(1 + random_below(1 + random_below(size)))];
    const char *gap = i == 5 ? ", " : " ";
    add(line, word, strlen(word));
    add(line, gap, strlen(gap));
  }
}

static unsigned long hash_of(const char *word) {
  unsigned long hash = 14695981039346656037ul;
  while (*word) hash = (hash ^ (unsigned char)*word++) * 1099511628211ul;
  return hash ^ hash >> 32;
}

static Tally *find(const Table *table, const char *word, unsigned long hash) {
  for (size_t i = hash;; i++) {
    Tally *slot = &table->slots[i & (table->capacity - 1)];
    if (!slot->word || (slot->hash == hash && strcmp(slot->word, word) == 0)) return slot;
  }
}

static void grow(Table *table) {
  Table old = *table;
  table->capacity *= 2;
  table->slots = checked(calloc(table->capacity, sizeof(Tally)));
  for (size_t i = 0; i < old.capacity; i++)
    if (old.slots[i].word) *find(table, old.slots[i].word, old.slots[i].hash) = old.slots[i];
  free(old.slots);
}

/* As in the Pre-Scheme, one search reads the count and another stores it. */
static long get(const Table *table, const char *word) {
  return find(table, word, hash_of(word))->count;
}

static void set(Table *table, const char *word, long count) {
  unsigned long hash = hash_of(word);
  Tally *slot = find(table, word, hash);
  slot->count = count;
  if (slot->word) return;
  slot->word = copy(word);
  slot->hash = hash;
  if (++table->size * 2 >= table->capacity) grow(table);
}

static void count_words(Table *counts, const char *line, Buffer *word) {
  for (; *line; line++) {
    char lower = *line | 32;
    if (lower >= 'a' && lower <= 'z') {
      add(word, &lower, 1);
    } else if (word->length > 0) {
      const char *text = view(word);
      set(counts, text, get(counts, text) + 1);
      word->length = 0;
    }
  }
}

static int commoner_first(const void *left, const void *right) {
  const Tally *a = left, *b = right;
  return a->count == b->count ? strcmp(a->word, b->word) : a->count > b->count ? -1 : 1;
}

static void report(const Table *counts) {
  Tally *tallies = checked(malloc((counts->size + 1) * sizeof *tallies));
  size_t size = 0;
  for (size_t i = 0; i < counts->capacity; i++)
    if (counts->slots[i].word) tallies[size++] = counts->slots[i];
  qsort(tallies, size, sizeof *tallies, commoner_first);
  printf("%zu words\n", size);
  for (size_t i = 0; i < size && i < 5; i++) printf("%ld %s\n", tallies[i].count, tallies[i].word);
}

int main(void) {
  long lines, size;
  if (scanf("%ld %ld %lu", &lines, &size, &state) != 3) return 255;
  Table counts = {checked(calloc(8, sizeof(Tally))), 8, 0};
  Buffer line = {0}, word = {0};
  char **vocabulary = make_vocabulary(size);
  for (long i = 0; i < lines; i++) {
    write_line(&line, vocabulary, size);
    count_words(&counts, view(&line), &word);
  }
  report(&counts);
  return 0;
}
