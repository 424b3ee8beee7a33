/* The Pre-Scheme runtime: what generated C needs besides the C library.
 * Blank lines divide this file and psrt.c into parts. Standalone output takes
 * only the parts whose first psrt_ or PSRT_ name it uses. */

#ifndef PSRT_H
#define PSRT_H

/* So that the headers declare the same names in every mode of the compiler. */
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE 1
#endif
#include <errno.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
/* The C library hides this attribute from tcc, which then warns of missing results. */
#ifdef __TINYC__
static inline __attribute((noreturn)) void psrt_abort(void) { abort(); }
#define abort() psrt_abort()
#endif

/* Each flonum operation is rounded to a double before the next. */
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__GNUC__) && defined(__FP_FAST_FMA)
#pragma GCC optimize("fp-contract=off")
#elif defined(__GNUC__) && defined(__i386__) && !defined(__SSE2_MATH__)
#pragma GCC target("sse2", "fpmath=sse")
#endif

#ifdef __GNUC__
#define PSRT_INLINE static inline __attribute__((always_inline, unused))
#else
#define PSRT_INLINE static inline
#endif

#ifdef __GNUC__
#define PSRT_NORETURN __attribute__((noreturn))
#elif defined(__TINYC__)
#define PSRT_NORETURN __attribute((noreturn))
#else
#define PSRT_NORETURN
#endif

/* Only for failures: gcc also counts as cold whatever must lead to or follow such a call. */
#ifdef __GNUC__
#define PSRT_COLD __attribute__((cold, noinline))
#else
#define PSRT_COLD
#endif

#ifdef __GNUC__
#define PSRT_UNLIKELY(test) __builtin_expect(!!(test), 0)
#else
#define PSRT_UNLIKELY(test) (test)
#endif

/* Define this as 0 to dispatch with `switch` even under GNU C. */
#ifndef PSRT_COMPUTED_GOTO
#if defined(__GNUC__) && !defined(__TINYC__)
#define PSRT_COMPUTED_GOTO 1
#else
#define PSRT_COMPUTED_GOTO 0
#endif
#endif

/* These surround a function that dispatches. Left to itself, gcc would merge
 * the ends of its handlers, and with them their separately predicted jumps. */
#if !defined(__GNUC__) || defined(__TINYC__)
#define PSRT_BEGIN_THREADED
#define PSRT_END_THREADED
#elif defined(__clang__)
#define PSRT_BEGIN_THREADED \
  _Pragma("clang diagnostic push") _Pragma("clang diagnostic ignored \"-Wgnu-label-as-value\"")
#define PSRT_END_THREADED _Pragma("clang diagnostic pop")
#else
#define PSRT_BEGIN_THREADED \
  _Pragma("GCC diagnostic push") _Pragma("GCC diagnostic ignored \"-Wpedantic\"") \
  __attribute__((optimize("no-crossjumping", "no-tree-vectorize")))
#define PSRT_END_THREADED _Pragma("GCC diagnostic pop")
#endif

/* Generated code begins with this. These warnings are about what the program
 * does, not how it is written: a test whose answer can be foreseen, a fault on a
 * path that may never be taken, or a use of a name that the C library also has. */
#if !defined(__GNUC__) || defined(__TINYC__)
#define PSRT_BEGIN_PROGRAM
#else
#define PSRT_PRAGMA(text) _Pragma(#text)
#define PSRT_ALLOW(warning) PSRT_PRAGMA(GCC diagnostic ignored warning)
#define PSRT_BEGIN_PROGRAM \
  PSRT_ALLOW("-Wpragmas") PSRT_ALLOW("-Wunknown-warning-option") \
  PSRT_ALLOW("-Wtype-limits") PSRT_ALLOW("-Wtautological-compare") \
  PSRT_ALLOW("-Waddress") PSRT_ALLOW("-Wstring-compare") \
  PSRT_ALLOW("-Warray-bounds") PSRT_ALLOW("-Wnonnull") \
  PSRT_ALLOW("-Wstringop-overflow") PSRT_ALLOW("-Wstringop-overread") \
  PSRT_ALLOW("-Waggressive-loop-optimizations") \
  PSRT_ALLOW("-Wuse-after-free") PSRT_ALLOW("-Wfree-nonheap-object") \
  PSRT_ALLOW("-Winfinite-recursion") PSRT_ALLOW("-Wabsolute-value") \
  PSRT_ALLOW("-Wbuiltin-declaration-mismatch") PSRT_ALLOW("-Wincompatible-library-redeclaration")
#endif

/* A variable that a signal handler may use is read and written exactly as the program says. */
#define PSRT_VOLATILE(pointer_type, variable) (*(pointer_type)&(variable))

/* Integers wrap. Unsigned arithmetic does that with no undefined behaviour. */
#define PSRT_ADD(a, b) ((long)((unsigned long)(a) + (unsigned long)(b)))

#define PSRT_SUB(a, b) ((long)((unsigned long)(a) - (unsigned long)(b)))

#define PSRT_MUL(a, b) ((long)((unsigned long)(a) * (unsigned long)(b)))

/* An address may point anywhere, which a C pointer in arithmetic may not. */
#define PSRT_OFFSET(address, n) ((char *)((unsigned long)(address) + (unsigned long)(n)))

#define PSRT_WORD_BITS (sizeof(long) * CHAR_BIT)

/* Writes the message and `count` longs to standard error, and exits with status 255. */
PSRT_NORETURN PSRT_COLD void psrt_error(const char *message, int count, ...);

/* Flushes all output and exits. If that fails it says so, and the status is not 0. */
PSRT_NORETURN void psrt_exit(long status);

/* Makes a closed pipe an error status rather than a fatal signal. */
void psrt_start(void);

/* A count of the word size or more, or a negative one, moves every bit out. */
PSRT_INLINE long psrt_shl(long n, long count) {
  return (unsigned long)count < PSRT_WORD_BITS ? (long)((unsigned long)n << count) : 0;
}

PSRT_INLINE long psrt_lshr(long n, long count) {
  return (unsigned long)count < PSRT_WORD_BITS ? (long)((unsigned long)n >> count) : 0;
}

PSRT_INLINE long psrt_ashr(long n, long count) {
  return n >> ((unsigned long)count < PSRT_WORD_BITS ? count : (long)PSRT_WORD_BITS - 1);
}

PSRT_INLINE long psrt_divisor(long n) {
  if (n == 0) psrt_error("division by zero", 0);
  return n;
}

/* The least integer divided by -1 wraps, where C would trap. */
PSRT_INLINE long psrt_quotient(long a, long b) {
  return PSRT_UNLIKELY((unsigned long)b + 1 <= 1) ? PSRT_MUL(a, psrt_divisor(b)) : a / b;
}

PSRT_INLINE long psrt_remainder(long a, long b) {
  return PSRT_UNLIKELY((unsigned long)b + 1 <= 1) ? psrt_divisor(b) + 1 : a % b;
}

PSRT_INLINE long psrt_modulo(long a, long b) {
  long rest = psrt_remainder(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

PSRT_INLINE unsigned long psrt_unsigned_expt(unsigned long base, unsigned long power) {
  unsigned long result = 1;
  for (; power != 0; power >>= 1, base *= base)
    if (power & 1) result *= base;
  return result;
}

PSRT_INLINE long psrt_expt(long base, long power) {
  if (power < 0 && psrt_divisor(base) != 1 && base != -1) return 0;
  return (long)psrt_unsigned_expt((unsigned long)base, (unsigned long)power);
}

/* What is out of range gives the nearest integer, and a NaN gives 0. */
PSRT_INLINE long psrt_exact(double x) {
  if (x >= -(double)LONG_MIN) return LONG_MAX;
  if (x <= (double)LONG_MIN) return LONG_MIN;
  return x == x ? (long)x : 0;
}

/* Raw memory may be unaligned, and may be read as one type after being written as another. */
#define PSRT_ACCESSORS(load, store, type, value_type) \
  PSRT_INLINE value_type load(const char *address) { \
    type cell; \
    memcpy(&cell, address, sizeof cell); \
    return (value_type)cell; \
  } \
  PSRT_INLINE void store(char *address, value_type value) { \
    type cell = (type)value; \
    memcpy(address, &cell, sizeof cell); \
  }

PSRT_ACCESSORS(psrt_load_word, psrt_store_word, long, long)

PSRT_ACCESSORS(psrt_load_double, psrt_store_double, double, double)

PSRT_ACCESSORS(psrt_load_u8, psrt_store_u8, uint8_t, long)

PSRT_ACCESSORS(psrt_load_s8, psrt_store_s8, int8_t, long)

PSRT_ACCESSORS(psrt_load_u16, psrt_store_u16, uint16_t, long)

PSRT_ACCESSORS(psrt_load_s16, psrt_store_s16, int16_t, long)

PSRT_ACCESSORS(psrt_load_u32, psrt_store_u32, uint32_t, long)

PSRT_ACCESSORS(psrt_load_s32, psrt_store_s32, int32_t, long)

PSRT_ACCESSORS(psrt_load_u64, psrt_store_u64, uint64_t, long)

PSRT_ACCESSORS(psrt_load_s64, psrt_store_s64, int64_t, long)

PSRT_ACCESSORS(psrt_load_f32, psrt_store_f32, float, double)

/* Allocation gives NULL on failure. No size of zero reaches the C library,
 * which may answer that with NULL. */
PSRT_INLINE void *psrt_allocate(long count, size_t size) {
  if (count < 0 || (size_t)count > LONG_MAX / size) return NULL;
  return calloc(count ? (size_t)count : 1, size);
}

PSRT_INLINE char *psrt_allocate_memory(long size) {
  return size < 0 ? NULL : malloc(size ? (size_t)size : 1);
}

PSRT_INLINE char *psrt_make_string(long length) {
  return length < 0 ? NULL : psrt_allocate(PSRT_ADD(length, 1), 1);
}

PSRT_INLINE long psrt_string_length(const char *text) { return (long)strlen(text); }

PSRT_INLINE char psrt_same_text(const char *a, const char *b) { return strcmp(a, b) == 0; }

PSRT_INLINE void psrt_copy_memory(const char *from, char *to, long count) {
  if (count > 0) memmove(to, from, (size_t)count);
}

PSRT_INLINE char psrt_memory_equal(const char *a, const char *b, long count) {
  return count <= 0 || memcmp(a, b, (size_t)count) == 0;
}

/* Input and output. A status is 0 or a value of errno. Ports are not locked,
 * so only one thread may use each at a time. */
#if defined(__unix__) || defined(__APPLE__)
#define PSRT_GETC getc_unlocked
#define PSRT_PUTC putc_unlocked
#else
#define PSRT_GETC getc
#define PSRT_PUTC putc
#endif

/* The status of the call that has just failed. */
PSRT_COLD long psrt_failure(void);

/* After a read that gave nothing: 0 at the end of the input, else the failure. */
long psrt_read_status(FILE *port);

/* Puts back the byte just read. glibc's ungetc locks, but its buffer is public. */
#if defined(__GLIBC__) && !defined(__UCLIBC__)
#define PSRT_UNGETC(byte, port) ((void)(byte), (port)->_IO_read_ptr--)
#else
#define PSRT_UNGETC(byte, port) ungetc(byte, port)
#endif

PSRT_INLINE char psrt_read_char(FILE *port, char *at_end, long *status) {
  int byte = PSRT_GETC(port);
  if (PSRT_UNLIKELY(byte == EOF)) {
    *status = psrt_read_status(port);
    *at_end = *status == 0;
    return 0;
  }
  *status = 0;
  *at_end = 0;
  return (char)byte;
}

PSRT_INLINE char psrt_peek_char(FILE *port, char *at_end, long *status) {
  char byte = psrt_read_char(port, at_end, status);
  if (!*at_end && *status == 0) PSRT_UNGETC((unsigned char)byte, port);
  return byte;
}

PSRT_INLINE long psrt_write_char(char byte, FILE *port) {
  return PSRT_PUTC((unsigned char)byte, port) == EOF ? psrt_failure() : 0;
}

long psrt_read_integer(FILE *port, char *at_end, long *status);

long psrt_read_block(FILE *port, char *address, long count, char *at_end, long *status);

long psrt_write_string(const char *text, FILE *port);

long psrt_write_unsigned(unsigned long n, FILE *port);

long psrt_write_integer(long n, FILE *port);

long psrt_write_float(double x, FILE *port);

long psrt_write_block(FILE *port, const char *address, long count);

long psrt_force_output(FILE *port);

FILE *psrt_open_input_file(const char *name, long *status);

FILE *psrt_open_output_file(const char *name, long *status);

long psrt_close(FILE *port);

PSRT_INLINE char *psrt_error_string(long status) { return strerror((int)status); }

#endif
