/* The Pre-Scheme runtime: what generated C needs besides the C library.
 *
 * This file and psrt.c are made of parts. A PART comment starts each, with the
 * names that it defines and those that it needs. Standalone output takes only
 * the parts that it uses. No name here is ever removed or changed, so that the C
 * of earlier releases still builds. */

#ifndef PSRT_H
#define PSRT_H

/* The latest format of generated C that this file serves. */
#define PSRT_REVISION 2

/* Standalone output defines this as `static`. */
#define PSRT_API

/* PART PSRT_HEADERS */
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

/* PART PSRT_WORD_MAX */
/* An `integer` is as wide as a pointer. Write one with "%" PSRT_WORD_LENGTH "d". */
#ifndef PSRT_WORD_MAX
#ifdef _WIN64
typedef long long psrt_word;
typedef unsigned long long psrt_uword;
#define PSRT_WORD_MAX LLONG_MAX
#define PSRT_WORD_LENGTH "ll"
#else
typedef long psrt_word;
typedef unsigned long psrt_uword;
#define PSRT_WORD_MAX LONG_MAX
#define PSRT_WORD_LENGTH "l"
#endif
#define PSRT_WORD_MIN (-PSRT_WORD_MAX - 1)
#endif

/* PART */
/* Each flonum operation is rounded to a double before the next. */
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__GNUC__) && defined(__FP_FAST_FMA)
#pragma GCC optimize("fp-contract=off")
#elif defined(__GNUC__) && defined(__i386__) && !defined(__SSE2_MATH__)
#pragma GCC target("sse2", "fpmath=sse")
#endif

/* PART PSRT_INLINE */
#ifdef __GNUC__
#define PSRT_INLINE static inline __attribute__((always_inline, unused))
#else
#define PSRT_INLINE static inline
#endif

/* PART PSRT_NORETURN */
#ifdef __GNUC__
#define PSRT_NORETURN __attribute__((__noreturn__))
#elif defined(__TINYC__)
#define PSRT_NORETURN __attribute((noreturn))
#else
#define PSRT_NORETURN
#endif

/* PART PSRT_COLD */
/* Only for failures and what a profile never ran:
 * gcc also counts as cold whatever must lead to or follow such a call. */
#ifdef __GNUC__
#define PSRT_COLD __attribute__((__cold__, __noinline__))
#else
#define PSRT_COLD
#endif

/* PART PSRT_CHANCE */
/* A test, with the chance that it is true, from a profile. */
#if defined(__clang__) ? __clang_major__ >= 13 : defined(__GNUC__) && __GNUC__ >= 9
#define PSRT_CHANCE(test, chance) __builtin_expect_with_probability(!!(test), 1, chance)
#elif defined(__GNUC__)
#define PSRT_CHANCE(test, chance) __builtin_expect(!!(test), (chance) > 0.5)
#else
#define PSRT_CHANCE(test, chance) (test)
#endif

/* PART PSRT_RARELY */
/* Starts code that hardly ever ran in a profile. */
#if defined(__GNUC__) && __GNUC__ >= 5 && !defined(__clang__) && !defined(__TINYC__)
#define PSRT_RARELY() \
  __extension__({ __label__ psrt_rare; psrt_rare: __attribute__((__cold__, __unused__)); })
#else
#define PSRT_RARELY() (void)0
#endif

/* PART PSRT_UNLIKELY */
#ifdef __GNUC__
#define PSRT_UNLIKELY(test) __builtin_expect(!!(test), 0)
#else
#define PSRT_UNLIKELY(test) (test)
#endif

/* PART PSRT_COMPUTED_GOTO */
/* Define this as 0 to dispatch with `switch` even under GNU C. */
#ifndef PSRT_COMPUTED_GOTO
#if defined(__GNUC__) && !defined(__TINYC__)
#define PSRT_COMPUTED_GOTO 1
#else
#define PSRT_COMPUTED_GOTO 0
#endif
#endif

/* PART PSRT_BEGIN_THREADED PSRT_END_THREADED */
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
  __attribute__((__optimize__("no-crossjumping", "no-tree-vectorize")))
#define PSRT_END_THREADED _Pragma("GCC diagnostic pop")
#endif

/* PART PSRT_BEGIN_PROGRAM PSRT_PRAGMA PSRT_ALLOW */
/* Generated code begins with this. These warnings are about what the program
 * does, not how it is written: a test whose answer can be foreseen, a fault on a
 * path that may never be taken, or a use of a name that the C library also has. */
#if !defined(__GNUC__) || defined(__TINYC__)
#define PSRT_BEGIN_PROGRAM
#else
#define PSRT_PRAGMA(text) _Pragma(#text)
#define PSRT_ALLOW(warning) PSRT_PRAGMA(GCC diagnostic ignored warning)
/* gcc takes any comparison with the complement of a byte for a slip of signs. */
#ifdef __clang__
#define PSRT_ALLOW_COMPLEMENTS
#else
#define PSRT_ALLOW_COMPLEMENTS PSRT_ALLOW("-Wsign-compare")
#endif
#define PSRT_BEGIN_PROGRAM \
  PSRT_ALLOW("-Wpragmas") PSRT_ALLOW("-Wunknown-warning-option") \
  PSRT_ALLOW("-Wtype-limits") PSRT_ALLOW("-Wtautological-compare") \
  PSRT_ALLOW("-Wliteral-range") PSRT_ALLOW_COMPLEMENTS \
  PSRT_ALLOW("-Waddress") PSRT_ALLOW("-Wstring-compare") \
  PSRT_ALLOW("-Warray-bounds") PSRT_ALLOW("-Wnonnull") \
  PSRT_ALLOW("-Wstringop-overflow") PSRT_ALLOW("-Wstringop-overread") \
  PSRT_ALLOW("-Waggressive-loop-optimizations") \
  PSRT_ALLOW("-Wuse-after-free") PSRT_ALLOW("-Wfree-nonheap-object") \
  PSRT_ALLOW("-Winfinite-recursion") PSRT_ALLOW("-Wabsolute-value") \
  PSRT_ALLOW("-Wbuiltin-declaration-mismatch") PSRT_ALLOW("-Wincompatible-library-redeclaration")
#endif

/* PART PSRT_ALLOW_IMPORTS, NEEDS PSRT_BEGIN_PROGRAM */
/* Likewise, how a program uses what it imports: the formats that it gives, the results that it
 * ignores, and the constants that it stores in bit-fields. */
#if !defined(__GNUC__) || defined(__TINYC__)
#define PSRT_ALLOW_IMPORTS
#else
#define PSRT_ALLOW_IMPORTS \
  PSRT_ALLOW("-Wformat") PSRT_ALLOW("-Wformat-security") PSRT_ALLOW("-Wformat-extra-args") \
  PSRT_ALLOW("-Wformat-zero-length") PSRT_ALLOW("-Wformat-truncation") \
  PSRT_ALLOW("-Wformat-overflow") PSRT_ALLOW("-Wdeprecated-declarations") \
  PSRT_ALLOW("-Wunused-result") PSRT_ALLOW("-Wunused-value") PSRT_ALLOW("-Woverflow") \
  PSRT_ALLOW("-Wconstant-conversion") PSRT_ALLOW("-Waddress-of-packed-member") \
  PSRT_ALLOW("-Wmissing-braces") PSRT_ALLOW("-Wmissing-field-initializers")
#endif

/* PART PSRT_ASSUME */
/* What the headers said when this C was generated. If it is false here, generate the C again. */
#if defined(__GNUC__) && !defined(__TINYC__) && !defined(__cplusplus)
#define PSRT_ASSUME(fact) \
  __extension__ _Static_assert(fact, "generate this C again with these headers: " #fact)
#else
#define PSRT_ASSUME(fact) extern char psrt_assumption[(fact) ? 1 : -1]
#endif

/* PART PSRT_MAY_ALIAS */
/* C code may reach a record as a struct of its own, and a cast may reach memory as any type. */
#ifdef __GNUC__
#define PSRT_MAY_ALIAS __attribute__((__may_alias__))
#else
#define PSRT_MAY_ALIAS
#endif

/* PART PSRT_CONVERT_STRUCT */
/* A struct as another with the same layout. The array has a negative size if the sizes differ. */
#define PSRT_CONVERT_STRUCT(to, from, ...) \
  (((union { from given; to wanted; char same_size[sizeof(to) == sizeof(from) ? 1 : -1]; }){ \
       __VA_ARGS__}).wanted)

/* PART PSRT_OUR_STRUCT, NEEDS PSRT_CONVERT_STRUCT */
/* The header's struct may have no tag, so this needs GNU C's extensions, which tcc has too. */
#define PSRT_OUR_STRUCT(type, ...) (__extension__({ \
    __typeof__(__VA_ARGS__) psrt_given = __VA_ARGS__; \
    PSRT_CONVERT_STRUCT(type, __typeof__(psrt_given), psrt_given); }))

/* PART psrt_clamp, NEEDS PSRT_INLINE */
/* An index into a table of handlers, whose last is for all the values that have none. */
PSRT_INLINE psrt_word psrt_clamp(psrt_word index, psrt_word last) {
  return (psrt_uword)index < (psrt_uword)last ? index : last;
}

/* PART PSRT_ALLOW_CONVERSIONS, NEEDS PSRT_ALLOW */
/* An external's type need only agree with its header's in how it is passed. */
#if defined(__GNUC__) && !defined(__TINYC__)
#define PSRT_ALLOW_CONVERSIONS \
  PSRT_ALLOW("-Wpointer-sign") PSRT_ALLOW("-Wint-conversion") \
  PSRT_ALLOW("-Wnon-literal-null-conversion")
#else
#define PSRT_ALLOW_CONVERSIONS
#endif

/* PART PSRT_CONVERTING */
/* A call that passes a function as a `void *`, which POSIX allows and ISO C does not. */
#ifdef __GNUC__
#define PSRT_CONVERTING(call) (__extension__ call)
#else
#define PSRT_CONVERTING(call) (call)
#endif

/* PART PSRT_IF_NARROW PSRT_WIDEN */
/* Converts an integer that is narrower than `type`, and leaves anything else, even a struct. */
#if defined(__GNUC__) || defined(__TINYC__) || __STDC_VERSION__ >= 201112L
#define PSRT_IF_NARROW(x, yes, no) \
  _Generic(x, char: yes, signed char: yes, unsigned char: yes, short: yes, unsigned short: yes, \
           int: yes, unsigned: yes, default: no)
#define PSRT_WIDEN(type, x) PSRT_IF_NARROW(x, (type)PSRT_IF_NARROW(x, x, 0), x)
#else
#define PSRT_WIDEN(type, x) x
#endif

/* PART PSRT_DOUBLE */
/* Converts any other number, and leaves a variable of this type one that can be assigned. */
#if defined(__GNUC__) || defined(__TINYC__)
#define PSRT_DOUBLE(...) \
  (__extension__ _Generic((__VA_ARGS__), double: (__VA_ARGS__), default: (double)(__VA_ARGS__)))
#else
#define PSRT_DOUBLE(...) ((double)(__VA_ARGS__))
#endif

/* PART psrt_unreachable, NEEDS PSRT_NORETURN PSRT_INLINE */
/* Where control cannot come. */
#ifdef __TINYC__
#define psrt_unreachable psrt_abort
#else
PSRT_NORETURN PSRT_INLINE void psrt_unreachable(void) { abort(); }
#endif

/* PART PSRT_VOLATILE */
/* A variable that a signal handler may use is read and written exactly as the program says. */
#define PSRT_VOLATILE(pointer_type, variable) (*(pointer_type)&(variable))

/* PART PSRT_TABLE PSRT_DISPATCH, NEEDS PSRT_COMPUTED_GOTO psrt_unreachable */
/* PSRT_TABLE defines a table from the list PSRT_HANDLERS_table, and PSRT_DISPATCH goes to one of
 * its handlers. With no computed goto, that is by way of a `switch` at the label `table`. */
#if PSRT_COMPUTED_GOTO
#define PSRT_HANDLER(index, label) &&label,
#define PSRT_TABLE(table) static const void *const table[] = {PSRT_HANDLERS_##table(PSRT_HANDLER)}
#define PSRT_DISPATCH(table, index) goto *table[index]
#else
#define PSRT_HANDLER(index, label) case index: goto label;
#define PSRT_TABLE(table) \
  psrt_word psrt_index_##table; \
  if (0) \
  table: \
    switch (psrt_index_##table) { \
      PSRT_HANDLERS_##table(PSRT_HANDLER) \
      default: psrt_unreachable(); \
    } \
  (void)0
#define PSRT_DISPATCH(table, index) do { psrt_index_##table = (index); goto table; } while (0)
#endif

/* PART PSRT_ADD */
/* Integers wrap. Unsigned arithmetic does that with no undefined behaviour. */
#define PSRT_ADD(a, b) ((psrt_word)((psrt_uword)(a) + (psrt_uword)(b)))

/* PART PSRT_SUB */
#define PSRT_SUB(a, b) ((psrt_word)((psrt_uword)(a) - (psrt_uword)(b)))

/* PART PSRT_MUL */
#define PSRT_MUL(a, b) ((psrt_word)((psrt_uword)(a) * (psrt_uword)(b)))

/* PART PSRT_OFFSET PSRT_ADVANCE */
/* An address may point anywhere, which a C pointer in arithmetic may not. */
#define PSRT_OFFSET(address, n) ((char *)((psrt_uword)(address) + (psrt_uword)(n)))
#define PSRT_ADVANCE(variable, n) ((variable) = PSRT_OFFSET(variable, n))

/* PART psrt_some psrt_value, NEEDS PSRT_INLINE */
/* An option of a record is NULL, or else one more than the record's pointer, which may be NULL. */
PSRT_INLINE void *psrt_some(void *record) { return (void *)((psrt_uword)record + 1); }
PSRT_INLINE void *psrt_value(void *option) { return (void *)((psrt_uword)option - 1); }

/* PART PSRT_WORD_BITS */
#define PSRT_WORD_BITS (sizeof(psrt_word) * CHAR_BIT)

/* PART psrt_error, NEEDS PSRT_NORETURN PSRT_COLD */
/* Writes the message and `count` words to standard error, and exits with status 255. */
PSRT_API PSRT_NORETURN PSRT_COLD void psrt_error(const char *message, int count, ...);

/* PART psrt_set_error_handler, NEEDS libc */
/* The handler is called first, with that message, and may leave by longjmp. */
PSRT_API void psrt_set_error_handler(void (*handler)(const char *message));

/* PART psrt_exit, NEEDS PSRT_NORETURN */
/* Flushes all output and exits. If that fails it says so, and the status is not 0. */
PSRT_API PSRT_NORETURN void psrt_exit(psrt_word status);

/* PART psrt_start, NEEDS libc */
/* Makes a closed pipe an error status rather than a fatal signal, and the
 * standard ports binary. */
PSRT_API void psrt_start(void);

/* PART psrt_shl, NEEDS PSRT_INLINE PSRT_WORD_BITS */
/* A count of the word size or more, or a negative one, moves every bit out. */
PSRT_INLINE psrt_word psrt_shl(psrt_word n, psrt_word count) {
  return (psrt_uword)count < PSRT_WORD_BITS ? (psrt_word)((psrt_uword)n << count) : 0;
}

/* PART psrt_lshr, NEEDS PSRT_INLINE PSRT_WORD_BITS */
PSRT_INLINE psrt_word psrt_lshr(psrt_word n, psrt_word count) {
  return (psrt_uword)count < PSRT_WORD_BITS ? (psrt_word)((psrt_uword)n >> count) : 0;
}

/* PART psrt_ashr, NEEDS PSRT_INLINE PSRT_WORD_BITS */
PSRT_INLINE psrt_word psrt_ashr(psrt_word n, psrt_word count) {
  return n >> ((psrt_uword)count < PSRT_WORD_BITS ? count : (psrt_word)PSRT_WORD_BITS - 1);
}

/* PART psrt_divisor, NEEDS PSRT_INLINE psrt_error */
PSRT_INLINE psrt_word psrt_divisor(psrt_word n) {
  if (n == 0) psrt_error("division by zero", 0);
  return n;
}

/* PART psrt_unsigned_divisor, NEEDS PSRT_INLINE psrt_divisor */
PSRT_INLINE psrt_uword psrt_unsigned_divisor(psrt_uword n) {
  return (psrt_uword)psrt_divisor((psrt_word)n);
}

/* PART psrt_quotient, NEEDS PSRT_INLINE PSRT_UNLIKELY PSRT_MUL psrt_divisor */
/* The least integer divided by -1 wraps, where C would trap. */
PSRT_INLINE psrt_word psrt_quotient(psrt_word a, psrt_word b) {
  return PSRT_UNLIKELY((psrt_uword)b + 1 <= 1) ? PSRT_MUL(a, psrt_divisor(b)) : a / b;
}

/* PART psrt_remainder, NEEDS PSRT_INLINE PSRT_UNLIKELY psrt_divisor */
PSRT_INLINE psrt_word psrt_remainder(psrt_word a, psrt_word b) {
  return PSRT_UNLIKELY((psrt_uword)b + 1 <= 1) ? psrt_divisor(b) + 1 : a % b;
}

/* PART psrt_modulo, NEEDS PSRT_INLINE psrt_remainder */
PSRT_INLINE psrt_word psrt_modulo(psrt_word a, psrt_word b) {
  psrt_word rest = psrt_remainder(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

/* PART psrt_unsigned_expt, NEEDS PSRT_INLINE */
PSRT_INLINE psrt_uword psrt_unsigned_expt(psrt_uword base, psrt_uword power) {
  psrt_uword result = 1;
  for (; power != 0; power >>= 1, base *= base)
    if (power & 1) result *= base;
  return result;
}

/* PART psrt_expt, NEEDS PSRT_INLINE psrt_divisor psrt_unsigned_expt */
PSRT_INLINE psrt_word psrt_expt(psrt_word base, psrt_word power) {
  if (power < 0 && psrt_divisor(base) != 1 && base != -1) return 0;
  return (psrt_word)psrt_unsigned_expt((psrt_uword)base, (psrt_uword)power);
}

/* PART psrt_exact, NEEDS PSRT_INLINE */
/* What is out of range gives the nearest integer, and a NaN gives 0. */
PSRT_INLINE psrt_word psrt_exact(double x) {
  if (x >= -(double)PSRT_WORD_MIN) return PSRT_WORD_MAX;
  if (x <= (double)PSRT_WORD_MIN) return PSRT_WORD_MIN;
  return x == x ? (psrt_word)x : 0;
}

/* PART PSRT_BUILTINS */
/* Define this as 0 to do without the C compiler's built-ins for bits and overflow. */
#ifndef PSRT_BUILTINS
#if defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 5 && !defined(__TINYC__))
#define PSRT_BUILTINS 1
#else
#define PSRT_BUILTINS 0
#endif
#endif

/* PART psrt_bit_count, NEEDS PSRT_INLINE PSRT_BUILTINS */
/* This and the next count the bits that differ from the sign. */
PSRT_INLINE psrt_word psrt_bit_count(psrt_word n) {
  psrt_uword bits = (psrt_uword)(n < 0 ? ~n : n);
#if PSRT_BUILTINS
  return __builtin_popcountll(bits);
#else
  psrt_word count = 0;
  for (; bits != 0; bits &= bits - 1) count++;
  return count;
#endif
}

/* PART psrt_integer_length, NEEDS PSRT_INLINE PSRT_BUILTINS */
PSRT_INLINE psrt_word psrt_integer_length(psrt_word n) {
  psrt_uword bits = (psrt_uword)(n < 0 ? ~n : n);
#if PSRT_BUILTINS
  return bits == 0 ? 0 : 64 - __builtin_clzll(bits);
#else
  psrt_word length = 0;
  for (; bits != 0; bits >>= 1) length++;
  return length;
#endif
}

/* PART psrt_first_set_bit, NEEDS PSRT_INLINE PSRT_BUILTINS */
PSRT_INLINE psrt_word psrt_first_set_bit(psrt_word n) {
  psrt_uword bits = (psrt_uword)n;
#if PSRT_BUILTINS
  return bits == 0 ? -1 : __builtin_ctzll(bits);
#else
  psrt_word position = -1;
  for (bits &= 0 - bits; bits != 0; bits >>= 1) position++;
  return position;
#endif
}

/* PART psrt_rotate_left, NEEDS PSRT_INLINE PSRT_WORD_BITS */
/* C compilers know this for a rotation. */
PSRT_INLINE psrt_word psrt_rotate_left(psrt_word n, psrt_word count) {
  psrt_uword bits = (psrt_uword)n, by = (psrt_uword)count, mask = PSRT_WORD_BITS - 1;
  return (psrt_word)(bits << (by & mask) | bits >> ((0 - by) & mask));
}

/* PART psrt_byte_swap, NEEDS PSRT_INLINE PSRT_BUILTINS PSRT_WORD_BITS */
PSRT_INLINE psrt_word psrt_byte_swap(psrt_word n) {
#if PSRT_BUILTINS
  return (psrt_word)(__builtin_bswap64((psrt_uword)n) >> (64 - PSRT_WORD_BITS));
#else
  psrt_uword bits = (psrt_uword)n, swapped = 0, done;
  for (done = 0; done < PSRT_WORD_BITS; done += 8) swapped = swapped << 8 | (bits >> done & 0xff);
  return (psrt_word)swapped;
#endif
}

/* PART psrt_umul_wide, NEEDS PSRT_INLINE PSRT_BUILTINS PSRT_WORD_BITS */
/* These two return the high word of a product. */
PSRT_INLINE psrt_uword psrt_umul_wide(psrt_uword a, psrt_uword b, psrt_uword *low) {
#if PSRT_BUILTINS && defined(__SIZEOF_INT128__)
  __extension__ unsigned __int128 product = (unsigned __int128)a * b;
  *low = (psrt_uword)product;
  return (psrt_uword)(product >> PSRT_WORD_BITS);
#else
  *low = a * b;
  if (PSRT_WORD_BITS == 32) return (psrt_uword)((uint64_t)a * b >> 32);
  const unsigned half = PSRT_WORD_BITS / 2;
  psrt_uword mask = ~(psrt_uword)0 >> half;
  psrt_uword middle = (a >> half) * (b & mask) + ((a & mask) * (b & mask) >> half);
  psrt_uword carried = (a & mask) * (b >> half) + (middle & mask);
  return (a >> half) * (b >> half) + (middle >> half) + (carried >> half);
#endif
}

/* PART psrt_mul_wide, NEEDS PSRT_INLINE PSRT_BUILTINS PSRT_WORD_BITS PSRT_MUL psrt_umul_wide */
PSRT_INLINE psrt_word psrt_mul_wide(psrt_word a, psrt_word b, psrt_word *low) {
  *low = PSRT_MUL(a, b);
#if PSRT_BUILTINS && defined(__SIZEOF_INT128__)
  return (psrt_word)(__extension__((__int128)a * b) >> PSRT_WORD_BITS);
#else
  psrt_uword x = (psrt_uword)a, y = (psrt_uword)b, unused;
  return (psrt_word)(psrt_umul_wide(x, y, &unused) - (a < 0 ? y : 0) - (b < 0 ? x : 0));
#endif
}

/* PART psrt_add_overflows, NEEDS PSRT_INLINE PSRT_BUILTINS PSRT_ADD */
/* These six leave the wrapped result, and tell whether it is wrong. */
PSRT_INLINE char psrt_add_overflows(psrt_word a, psrt_word b, psrt_word *sum) {
#if PSRT_BUILTINS
  return __builtin_add_overflow(a, b, sum);
#else
  *sum = PSRT_ADD(a, b);
  return ((a ^ *sum) & (b ^ *sum)) < 0;
#endif
}

/* PART psrt_sub_overflows, NEEDS PSRT_INLINE PSRT_BUILTINS PSRT_SUB */
PSRT_INLINE char psrt_sub_overflows(psrt_word a, psrt_word b, psrt_word *difference) {
#if PSRT_BUILTINS
  return __builtin_sub_overflow(a, b, difference);
#else
  *difference = PSRT_SUB(a, b);
  return ((a ^ b) & (a ^ *difference)) < 0;
#endif
}

/* PART psrt_mul_overflows, NEEDS PSRT_INLINE PSRT_BUILTINS psrt_mul_wide */
PSRT_INLINE char psrt_mul_overflows(psrt_word a, psrt_word b, psrt_word *product) {
#if PSRT_BUILTINS
  return __builtin_mul_overflow(a, b, product);
#else
  psrt_word high = psrt_mul_wide(a, b, product);
  return high != (*product < 0 ? -1 : 0);
#endif
}

/* PART psrt_uadd_overflows, NEEDS PSRT_INLINE */
PSRT_INLINE char psrt_uadd_overflows(psrt_uword a, psrt_uword b, psrt_uword *sum) {
  *sum = a + b;
  return *sum < a;
}

/* PART psrt_usub_overflows, NEEDS PSRT_INLINE */
PSRT_INLINE char psrt_usub_overflows(psrt_uword a, psrt_uword b, psrt_uword *difference) {
  *difference = a - b;
  return a < b;
}

/* PART psrt_umul_overflows, NEEDS PSRT_INLINE psrt_umul_wide */
PSRT_INLINE char psrt_umul_overflows(psrt_uword a, psrt_uword b, psrt_uword *product) {
  return psrt_umul_wide(a, b, product) != 0;
}

/* PART psrt_float_to_bits, NEEDS PSRT_INLINE */
/* C allows a union to be read as another of its members. */
PSRT_INLINE psrt_word psrt_float_to_bits(double x) {
  union { double x; int64_t bits; } both;
  both.x = x;
  return (psrt_word)both.bits;
}

/* PART psrt_bits_to_float, NEEDS PSRT_INLINE */
PSRT_INLINE double psrt_bits_to_float(psrt_word bits) {
  union { double x; int64_t bits; } both;
  both.bits = bits;
  return both.x;
}

/* PART psrt_f32_to_bits, NEEDS PSRT_INLINE */
PSRT_INLINE psrt_word psrt_f32_to_bits(double x) {
  union { float x; uint32_t bits; } both;
  both.x = (float)x;
  return (psrt_word)both.bits;
}

/* PART psrt_bits_to_f32, NEEDS PSRT_INLINE */
PSRT_INLINE double psrt_bits_to_f32(psrt_word bits) {
  union { float x; uint32_t bits; } both;
  both.bits = (uint32_t)bits;
  return both.x;
}

/* PART PSRT_NAN PSRT_NEGATIVE_NAN PSRT_NEGATIVE_INFINITY */
/* Constants, for a file that includes <math.h>. Under tcc, NAN has its sign set, and the negation
 * of what is not finite is no constant. */
#ifdef __TINYC__
#define PSRT_NAN ((double)__nan__)
#define PSRT_NEGATIVE_NAN (0.0 / 0.0)
#define PSRT_NEGATIVE_INFINITY (-1.0 / 0.0)
#else
#define PSRT_NAN ((double)NAN)
#define PSRT_NEGATIVE_NAN (-(double)NAN)
#define PSRT_NEGATIVE_INFINITY (-HUGE_VAL)
#endif

/* PART psrt_nan, NEEDS PSRT_INLINE */
/* C has no constant for a NaN with a payload. */
PSRT_INLINE double psrt_nan(uint32_t high, uint32_t low) {
  union { double x; uint64_t bits; } both;
  both.bits = (uint64_t)high << 32 | low;
  return both.x;
}

/* PART PSRT_ACCESSORS, NEEDS PSRT_INLINE PSRT_OFFSET */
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
  } \
  PSRT_INLINE value_type load##_at(const char *address, psrt_word offset) { \
    return load(PSRT_OFFSET(address, offset)); \
  } \
  PSRT_INLINE void store##_at(char *address, psrt_word offset, value_type value) { \
    store(PSRT_OFFSET(address, offset), value); \
  }

/* PART psrt_load_word psrt_store_word psrt_load_word_at psrt_store_word_at, NEEDS PSRT_ACCESSORS */
PSRT_ACCESSORS(psrt_load_word, psrt_store_word, psrt_word, psrt_word)

/* PART psrt_load_double psrt_store_double psrt_load_double_at psrt_store_double_at, NEEDS PSRT_ACCESSORS */
PSRT_ACCESSORS(psrt_load_double, psrt_store_double, double, double)

/* PART psrt_load_u8 psrt_store_u8 psrt_load_u8_at psrt_store_u8_at, NEEDS PSRT_ACCESSORS */
PSRT_ACCESSORS(psrt_load_u8, psrt_store_u8, uint8_t, psrt_word)

/* PART psrt_load_s8 psrt_store_s8 psrt_load_s8_at psrt_store_s8_at, NEEDS PSRT_ACCESSORS */
PSRT_ACCESSORS(psrt_load_s8, psrt_store_s8, int8_t, psrt_word)

/* PART psrt_load_u16 psrt_store_u16 psrt_load_u16_at psrt_store_u16_at, NEEDS PSRT_ACCESSORS */
PSRT_ACCESSORS(psrt_load_u16, psrt_store_u16, uint16_t, psrt_word)

/* PART psrt_load_s16 psrt_store_s16 psrt_load_s16_at psrt_store_s16_at, NEEDS PSRT_ACCESSORS */
PSRT_ACCESSORS(psrt_load_s16, psrt_store_s16, int16_t, psrt_word)

/* PART psrt_load_u32 psrt_store_u32 psrt_load_u32_at psrt_store_u32_at, NEEDS PSRT_ACCESSORS */
PSRT_ACCESSORS(psrt_load_u32, psrt_store_u32, uint32_t, psrt_word)

/* PART psrt_load_s32 psrt_store_s32 psrt_load_s32_at psrt_store_s32_at, NEEDS PSRT_ACCESSORS */
PSRT_ACCESSORS(psrt_load_s32, psrt_store_s32, int32_t, psrt_word)

/* PART psrt_load_u64 psrt_store_u64 psrt_load_u64_at psrt_store_u64_at, NEEDS PSRT_ACCESSORS */
PSRT_ACCESSORS(psrt_load_u64, psrt_store_u64, uint64_t, psrt_word)

/* PART psrt_load_s64 psrt_store_s64 psrt_load_s64_at psrt_store_s64_at, NEEDS PSRT_ACCESSORS */
PSRT_ACCESSORS(psrt_load_s64, psrt_store_s64, int64_t, psrt_word)

/* PART psrt_load_f32 psrt_store_f32 psrt_load_f32_at psrt_store_f32_at, NEEDS PSRT_ACCESSORS */
PSRT_ACCESSORS(psrt_load_f32, psrt_store_f32, float, double)

/* PART psrt_allocate, NEEDS PSRT_INLINE */
/* Allocation gives NULL on failure. No size of zero reaches the C library,
 * which may answer that with NULL. */
PSRT_INLINE void *psrt_allocate(psrt_word count, size_t size) {
  if (count < 0 || (size_t)count > PSRT_WORD_MAX / size) return NULL;
  return calloc(count ? (size_t)count : 1, size);
}

/* PART psrt_new, NEEDS PSRT_INLINE */
PSRT_INLINE void *psrt_new(size_t size) { return malloc(size); }

/* PART psrt_free, NEEDS PSRT_INLINE */
PSRT_INLINE void psrt_free(void *memory) { free(memory); }

/* PART psrt_allocate_memory, NEEDS PSRT_INLINE */
PSRT_INLINE char *psrt_allocate_memory(psrt_word size) {
  return size < 0 ? NULL : malloc(size ? (size_t)size : 1);
}

/* PART psrt_make_string, NEEDS PSRT_INLINE psrt_allocate PSRT_ADD */
PSRT_INLINE char *psrt_make_string(psrt_word length) {
  return length < 0 ? NULL : psrt_allocate(PSRT_ADD(length, 1), 1);
}

/* PART psrt_string_length, NEEDS PSRT_INLINE */
PSRT_INLINE psrt_word psrt_string_length(const char *text) { return (psrt_word)strlen(text); }

/* PART psrt_same_text, NEEDS PSRT_INLINE */
PSRT_INLINE char psrt_same_text(const char *a, const char *b) { return a == b || strcmp(a, b) == 0; }

/* PART psrt_copy_text, NEEDS PSRT_INLINE */
PSRT_INLINE void psrt_copy_text(char *to, psrt_word at, const char *from, psrt_word start, psrt_word count) {
  if (count > 0) memmove(to + at, from + start, (size_t)count);
}

/* PART PSRT_RESIZE, NEEDS PSRT_INLINE */
PSRT_INLINE void *psrt_resize(void *vector, psrt_word count, size_t size) {
  return count > 0 && (size_t)count <= PSRT_WORD_MAX / size ? realloc(vector, (size_t)count * size) : NULL;
}
#define PSRT_RESIZE(vector, count) psrt_resize(vector, count, sizeof *(vector))

/* PART psrt_copy_memory, NEEDS PSRT_INLINE */
PSRT_INLINE void psrt_copy_memory(const char *from, char *to, psrt_word count) {
  if (count > 0) memmove(to, from, (size_t)count);
}

/* PART psrt_memory_equal, NEEDS PSRT_INLINE */
PSRT_INLINE char psrt_memory_equal(const char *a, const char *b, psrt_word count) {
  return count <= 0 || memcmp(a, b, (size_t)count) == 0;
}

/* PART PSRT_GETC PSRT_PUTC, NEEDS libc */
/* Input and output. A status is 0 or a value of errno. Ports are not locked,
 * so only one thread may use each at a time. */
#if defined(__unix__) || defined(__APPLE__)
#define PSRT_GETC getc_unlocked
#define PSRT_PUTC putc_unlocked
#else
#define PSRT_GETC getc
#define PSRT_PUTC putc
#endif

/* PART psrt_failure, NEEDS libc PSRT_COLD */
/* The status of the call that has just failed. */
PSRT_API PSRT_COLD psrt_word psrt_failure(void);

/* PART psrt_read_status */
/* After a read that gave nothing: 0 at the end of the input, else the failure. */
PSRT_API psrt_word psrt_read_status(FILE *port);

/* PART PSRT_UNGETC */
/* Puts back the byte just read. glibc's ungetc locks, but its buffer is public. */
#if defined(__GLIBC__) && !defined(__UCLIBC__)
#define PSRT_UNGETC(byte, port) ((void)(byte), (port)->_IO_read_ptr--)
#else
#define PSRT_UNGETC(byte, port) ungetc(byte, port)
#endif

/* PART psrt_read_char, NEEDS PSRT_INLINE PSRT_GETC PSRT_UNLIKELY psrt_read_status */
PSRT_INLINE char psrt_read_char(FILE *port, char *at_end, psrt_word *status) {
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

/* PART psrt_peek_char, NEEDS PSRT_INLINE PSRT_UNLIKELY psrt_read_char PSRT_UNGETC */
PSRT_INLINE char psrt_peek_char(FILE *port, char *at_end, psrt_word *status) {
  char byte;
#if defined(__GLIBC__) && !defined(__UCLIBC__)
  if (!PSRT_UNLIKELY(port->_IO_read_ptr >= port->_IO_read_end)) {
    *status = 0;
    *at_end = 0;
    return *port->_IO_read_ptr;
  }
#endif
  byte = psrt_read_char(port, at_end, status);
  if (!*at_end && *status == 0) PSRT_UNGETC((unsigned char)byte, port);
  return byte;
}

/* PART psrt_write_char, NEEDS PSRT_INLINE PSRT_UNLIKELY PSRT_PUTC psrt_failure */
PSRT_INLINE psrt_word psrt_write_char(char byte, FILE *port) {
#if defined(__GLIBC__) && !defined(__UCLIBC__)
  /* What putc does, but with the byte first: a loop can then keep the cursor in a register. */
  char *cursor = port->_IO_write_ptr;
  if (!PSRT_UNLIKELY(cursor >= port->_IO_write_end)) {
    *cursor = byte;
    port->_IO_write_ptr = cursor + 1;
    return 0;
  }
#endif
  return PSRT_PUTC((unsigned char)byte, port) == EOF ? psrt_failure() : 0;
}

/* PART psrt_read_integer */
PSRT_API psrt_word psrt_read_integer(FILE *port, char *at_end, psrt_word *status);

/* PART psrt_read_block */
PSRT_API psrt_word psrt_read_block(FILE *port, char *address, psrt_word count, char *at_end, psrt_word *status);

/* PART psrt_write_string */
PSRT_API psrt_word psrt_write_string(const char *text, FILE *port);

/* PART psrt_write_unsigned */
PSRT_API psrt_word psrt_write_unsigned(psrt_uword n, FILE *port);

/* PART psrt_write_integer */
PSRT_API psrt_word psrt_write_integer(psrt_word n, FILE *port);

/* PART psrt_shortest_digits */
/* The fewest rounded digits that read back as x, which is finite: two groups of
 * nine, padded with zeros. The first digit counts multiples of ten to `place`. */
PSRT_API psrt_word psrt_shortest_digits(double x, psrt_word *later, psrt_word *place);

/* PART psrt_fixed_digits */
/* Rounds x, which is finite, to `places` after the point. Gives the nine digits from
 * the place `from` down, and the place of the very first, or 0 if that is more. */
PSRT_API psrt_word psrt_fixed_digits(double x, psrt_word places, psrt_word from, psrt_word *first);

/* PART psrt_digits_to_float */
/* The nearest flonum. The range holds digits and at most one point, which is
 * ignored. The last digit counts multiples of ten to `exponent`. */
PSRT_API double psrt_digits_to_float(const char *text, psrt_word start, psrt_word end, psrt_word exponent);

/* PART psrt_write_float */
PSRT_API psrt_word psrt_write_float(double x, FILE *port);

/* PART psrt_write_block */
PSRT_API psrt_word psrt_write_block(FILE *port, const char *address, psrt_word count);

/* PART psrt_force_output */
PSRT_API psrt_word psrt_force_output(FILE *port);

/* PART psrt_open_input_file */
PSRT_API FILE *psrt_open_input_file(const char *name, psrt_word *status);

/* PART psrt_open_output_file */
PSRT_API FILE *psrt_open_output_file(const char *name, psrt_word *status);

/* PART psrt_close */
PSRT_API psrt_word psrt_close(FILE *port);

/* PART psrt_count, NEEDS PSRT_INLINE */
/* A program that is built with --profile-generate keeps one vector of counters. The first
 * says whether they will be written. Each line of the profile has its calls, then a number
 * and votes for each of a few lines that follow it, and then two for each branch. */
enum { PSRT_IS_KEPT };
enum { PSRT_CALLS, PSRT_FOLLOWERS, PSRT_LINE_COUNTERS = PSRT_FOLLOWERS + 2 * 8 };

PSRT_INLINE void psrt_count(uint64_t *counts, psrt_word at) { counts[at]++; }

/* PART psrt_count_turn */
/* Counts a handler or a case, and that it follows the one which `counts[last]` remembers. */
PSRT_API void psrt_count_turn(uint64_t *counts, psrt_word last, psrt_word *starts, psrt_word line);

/* PART psrt_keep_profile */
/* Has the counts written at exit to the file that PRESCHEME_PROFILE names, if any. */
PSRT_API void psrt_keep_profile(const char *program, psrt_word size, char **headings,
                                psrt_word *starts, uint64_t *counts);

/* PART psrt_error_string, NEEDS libc PSRT_INLINE */
PSRT_INLINE char *psrt_error_string(psrt_word status) { return strerror((int)status); }

/* PART */
/* Unless it optimises, a C compiler gives each inlined copy stack of its own, and a
 * recursion could run out. So from here on, inlining is not forced on such a build. */
#if defined(PSRT_INLINE) && defined(__GNUC__) && !defined(__OPTIMIZE__)
#undef PSRT_INLINE
#define PSRT_INLINE static inline __attribute__((unused))
#endif

/* END */
#endif
