/* What `--freestanding` output has in place of the parts of psrt.h and psrt.c
 * that define the same names, and in their order. It calls only memcpy and its
 * kin, and the hooks. */

/* PART PSRT_HEADERS stdout stderr HUGE_VAL NAN */
#include <limits.h>
#include <stddef.h>
#include <stdint.h>
#ifdef __GNUC__
/* Under -ffreestanding the plain names are always calls, even for one word. */
#define memcpy __builtin_memcpy
#define memmove __builtin_memmove
#define memset __builtin_memset
#define memcmp __builtin_memcmp
#define HUGE_VAL __builtin_huge_val()
#define NAN __builtin_nan("")
#else
void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t);
int memcmp(const void *, const void *, size_t);
#define HUGE_VAL (1e308 * 10)
#define NAN (-(HUGE_VAL - HUGE_VAL))
#endif
/* A port is only its number. */
typedef struct psrt_port FILE;
#define stdout ((FILE *)1)
#define stderr ((FILE *)2)

/* PART prescheme_allocate */
char *prescheme_allocate(psrt_word);

/* PART prescheme_deallocate */
void prescheme_deallocate(char *);

/* PART prescheme_fail */
void prescheme_fail(char *);

/* PART prescheme_write_byte */
void prescheme_write_byte(char, psrt_word);

/* PART psrt_unreachable, NEEDS PSRT_NORETURN PSRT_INLINE */
PSRT_NORETURN PSRT_INLINE void psrt_unreachable(void) {
  for (;;) continue;
}

/* PART psrt_error, NEEDS PSRT_NORETURN PSRT_COLD psrt_unreachable prescheme_fail */
#include <stdarg.h>
PSRT_API PSRT_NORETURN PSRT_COLD void psrt_error(const char *message, int count, ...) {
  enum { LONGEST_NUMBER = 22 };
  char text[160], *cursor = text, *const limit = text + sizeof text - LONGEST_NUMBER - 1;
  va_list irritants;
  while (*message != '\0' && cursor < limit) *cursor++ = *message++;
  va_start(irritants, count);
  while (count-- > 0 && cursor < limit) {
    psrt_word n = va_arg(irritants, psrt_word);
    psrt_uword magnitude = n < 0 ? 0 - (psrt_uword)n : (psrt_uword)n, power = 1;
    *cursor++ = ' ';
    if (n < 0) *cursor++ = '-';
    while (power <= magnitude / 10) power *= 10;
    for (; power != 0; power /= 10) *cursor++ = (char)('0' + magnitude / power % 10);
  }
  va_end(irritants);
  *cursor = '\0';
  prescheme_fail(text);
  psrt_unreachable();
}

/* PART psrt_allocate psrt_new psrt_allocate_memory, NEEDS PSRT_INLINE prescheme_allocate */
PSRT_INLINE char *psrt_allocate_memory(psrt_word size) {
  return size < 0 ? NULL : prescheme_allocate(size ? size : 1);
}
PSRT_INLINE void *psrt_new(size_t size) { return psrt_allocate_memory((psrt_word)size); }
PSRT_INLINE void *psrt_allocate(psrt_word count, size_t size) {
  void *memory;
  if (count < 0 || (size_t)count > PSRT_WORD_MAX / size) return NULL;
  memory = psrt_new((size_t)count * size);
  return memory ? memset(memory, 0, (size_t)count * size) : NULL;
}

/* PART psrt_free, NEEDS PSRT_INLINE prescheme_deallocate */
PSRT_INLINE void psrt_free(void *memory) {
  if (memory) prescheme_deallocate(memory);
}

/* PART psrt_string_length, NEEDS PSRT_INLINE */
PSRT_INLINE psrt_word psrt_string_length(const char *text) {
  psrt_word length = 0;
  while (text[length] != '\0') length++;
  return length;
}

/* PART psrt_same_text, NEEDS PSRT_INLINE */
PSRT_INLINE char psrt_same_text(const char *a, const char *b) {
  for (; *a == *b; a++, b++)
    if (*a == '\0') return 1;
  return 0;
}

/* PART PSRT_RESIZE */
/* No hook does this, so the caller allocates and copies. */
#define PSRT_RESIZE(vector, count) ((void)(vector), (void)(count), NULL)

/* PART psrt_write_char, NEEDS PSRT_INLINE prescheme_write_byte */
PSRT_INLINE psrt_word psrt_write_char(char byte, FILE *port) {
  prescheme_write_byte(byte, (psrt_word)(uintptr_t)port);
  return 0;
}

/* PART psrt_write_string, NEEDS psrt_write_char */
PSRT_API psrt_word psrt_write_string(const char *text, FILE *port) {
  while (*text != '\0') psrt_write_char(*text++, port);
  return 0;
}

/* PART psrt_write_block, NEEDS psrt_write_char */
PSRT_API psrt_word psrt_write_block(FILE *port, const char *address, psrt_word count) {
  for (; count > 0; count--) psrt_write_char(*address++, port);
  return 0;
}

/* PART psrt_force_output, NEEDS PSRT_INLINE */
PSRT_INLINE psrt_word psrt_force_output(FILE *port) {
  (void)port;
  return 0;
}

/* PART psrt_write_decimal, NEEDS psrt_write_char */
static psrt_word psrt_write_decimal(int sign, psrt_uword n, FILE *port) {
  if (sign) psrt_write_char('-', port);
  if (n >= 10) psrt_write_decimal(0, n / 10, port);
  return psrt_write_char((char)('0' + n % 10), port);
}

/* PART fabs, NEEDS PSRT_INLINE */
PSRT_INLINE double psrt_fabs(double x) {
  union { double x; uint64_t bits; } both;
  both.x = x;
  both.bits &= UINT64_MAX >> 1;
  return both.x;
}
#define fabs psrt_fabs
