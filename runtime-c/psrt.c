/* The parts of the Pre-Scheme runtime that are not inlined. psrt.h describes them. */

#include "psrt.h"

/* PART psrt_error_handler */
static void (*psrt_error_handler)(const char *message);

/* PART psrt_set_error_handler, NEEDS psrt_error_handler */
PSRT_API void psrt_set_error_handler(void (*handler)(const char *message)) {
  psrt_error_handler = handler;
}

/* PART psrt_error, NEEDS psrt_error_handler */
#include <stdarg.h>
PSRT_API void psrt_error(const char *message, int count, ...) {
  va_list irritants;
  if (psrt_error_handler) {
    char text[1024];
    int left = count, length = snprintf(text, sizeof text, "%.800s", message);
    va_start(irritants, count);
    while (left-- > 0 && length < 1000)
      length += snprintf(text + length, 24, " %" PSRT_WORD_LENGTH "d", va_arg(irritants, psrt_word));
    va_end(irritants);
    psrt_error_handler(text);
  }
  fflush(NULL);
  fputs(message, stderr);
  va_start(irritants, count);
  while (count-- > 0) fprintf(stderr, " %" PSRT_WORD_LENGTH "d", va_arg(irritants, psrt_word));
  va_end(irritants);
  fputc('\n', stderr);
  exit(255);
}

/* PART psrt_last_error */
/* The last failure. ISO C does not require stdio to set errno, hence EIO. */
static int psrt_last_error = EIO;

/* PART psrt_output_closed */
/* Whether the program has closed standard output, which then must not be touched. */
static char psrt_output_closed;

/* PART psrt_failure, NEEDS psrt_last_error */
PSRT_API psrt_word psrt_failure(void) { return psrt_last_error = errno != 0 ? errno : EIO; }

/* PART psrt_exit, NEEDS psrt_failure psrt_output_closed psrt_last_error */
PSRT_API void psrt_exit(psrt_word status) {
  if (fflush(NULL) == EOF) {
    psrt_failure();
  } else if (psrt_output_closed || !ferror(stdout)) {
    exit((int)(status & 255));
  }
  fprintf(stderr, "output was lost: %s\n", strerror(psrt_last_error));
  exit((status & 255) != 0 ? (int)(status & 255) : 255);
}

/* PART psrt_on_closed_pipe */
#if !defined(__wasi__) && !defined(_WIN32)
#include <signal.h>
#endif
#ifdef SIGPIPE
/* A program that takes no notice of the status is stopped after all. Unlike
 * ignoring the signal, handling it is not passed on to child processes. */
static void psrt_on_closed_pipe(int number) {
  static volatile sig_atomic_t failures;
  failures = failures + 1;
  signal(number, failures < 100 ? psrt_on_closed_pipe : SIG_DFL);
}
#endif

/* PART psrt_start, NEEDS psrt_on_closed_pipe */
#ifdef _WIN32
/* Its header would take such names as `read` and `eof` from the program. */
__declspec(dllimport) int __cdecl _setmode(int, int);
#endif
PSRT_API void psrt_start(void) {
#ifdef _WIN32
  enum { PSRT_BINARY = 0x8000 };
  for (int stream = 0; stream < 3; stream++) _setmode(stream, PSRT_BINARY);
#endif
#ifdef SIGPIPE
  void (*earlier)(int) = signal(SIGPIPE, psrt_on_closed_pipe);
  if (earlier != SIG_DFL && earlier != SIG_ERR) signal(SIGPIPE, earlier);
#endif
}

/* PART psrt_read_status, NEEDS psrt_failure */
PSRT_API psrt_word psrt_read_status(FILE *port) {
  psrt_word status = ferror(port) ? psrt_failure() : 0;
  /* So that an interrupted read can be tried again, and a terminal read on. */
  clearerr(port);
  return status;
}

/* PART psrt_next_digit, NEEDS PSRT_INLINE PSRT_GETC PSRT_UNLIKELY */
/* Within a number an interrupted read is tried again, or the digits so far would be lost. */
PSRT_INLINE int psrt_next_digit(FILE *port) {
  int byte = PSRT_GETC(port);
#ifdef EINTR
  while (PSRT_UNLIKELY(byte == EOF) && ferror(port) && errno == EINTR) {
    clearerr(port);
    byte = PSRT_GETC(port);
  }
#endif
  return byte;
}

/* PART psrt_read_integer_bytewise, NEEDS PSRT_GETC psrt_next_digit PSRT_UNLIKELY psrt_read_status PSRT_UNGETC */
#ifdef __GNUC__
__attribute__((__noinline__)) /* Its registers would be saved in the usual case too. */
#endif
static psrt_word psrt_read_integer_bytewise(FILE *port, char *at_end, psrt_word *status) {
  psrt_uword magnitude = 0;
  int byte, sign = 0, any_digits = 0, too_large = 0;
  do byte = PSRT_GETC(port);
  while (byte == ' ' || (byte >= '\t' && byte <= '\r'));
  if (byte == '-' || byte == '+') {
    sign = byte;
    byte = psrt_next_digit(port);
  }
  for (; byte >= '0' && byte <= '9'; byte = psrt_next_digit(port)) {
    if (PSRT_UNLIKELY(magnitude > PSRT_WORD_MAX / 10)) too_large = 1;
    magnitude = magnitude * 10 + (psrt_uword)(byte - '0');
    any_digits = 1;
  }
  *status = byte == EOF ? psrt_read_status(port) : 0;
  if (byte != EOF) PSRT_UNGETC(byte, port);
  *at_end = byte == EOF && *status == 0 && !sign && !any_digits;
  if (*status != 0 || *at_end) return 0;
  if (!any_digits) *status = EDOM;
  if (too_large || magnitude > (psrt_uword)PSRT_WORD_MAX + (sign == '-')) *status = ERANGE;
  return *status != 0 ? 0 : (psrt_word)(sign == '-' ? 0 - magnitude : magnitude);
}

/* PART psrt_read_integer, NEEDS PSRT_WORD_BITS psrt_read_integer_bytewise */
PSRT_API psrt_word psrt_read_integer(FILE *port, char *at_end, psrt_word *status) {
#if defined(__GLIBC__) && !defined(__UCLIBC__)
  /* The usual case: a number that cannot overflow, and what ends it, are in the buffer. */
  enum { SAFE_DIGITS = PSRT_WORD_BITS * 3 / 10 - 1 };
  if (port->_IO_read_end - port->_IO_read_ptr > SAFE_DIGITS + 2) {
    char *cursor = port->_IO_read_ptr;
    psrt_word magnitude = 0;
    int is_negative, count;
    unsigned digit = 0;
    if (*cursor == ' ' || *cursor == '\n') cursor++;
    is_negative = *cursor == '-';
    cursor += is_negative;
    for (count = 0; count < SAFE_DIGITS && (digit = (unsigned)(*cursor - '0')) <= 9; count++) {
      magnitude = magnitude * 10 + (psrt_word)digit;
      cursor++;
    }
    if (count > 0 && digit > 9) {
      port->_IO_read_ptr = cursor;
      *at_end = 0;
      *status = 0;
      return is_negative ? -magnitude : magnitude;
    }
  }
#endif
  return psrt_read_integer_bytewise(port, at_end, status);
}

/* PART psrt_read_block, NEEDS psrt_read_status */
/* A short count with a status of 0 means that the input ended. */
PSRT_API psrt_word psrt_read_block(FILE *port, char *address, psrt_word count, char *at_end, psrt_word *status) {
  psrt_word got = count > 0 ? (psrt_word)fread(address, 1, (size_t)count, port) : 0;
  *status = got < count ? psrt_read_status(port) : 0;
  *at_end = count > 0 && got == 0 && *status == 0;
  return got;
}

/* PART psrt_write_block, NEEDS psrt_failure */
PSRT_API psrt_word psrt_write_block(FILE *port, const char *address, psrt_word count) {
  if (count <= 0 || fwrite(address, 1, (size_t)count, port) == (size_t)count) return 0;
  return psrt_failure();
}

/* PART psrt_write_string, NEEDS psrt_failure */
PSRT_API psrt_word psrt_write_string(const char *text, FILE *port) {
  return fputs(text, port) == EOF ? psrt_failure() : 0;
}

/* PART psrt_spell_decimal, NEEDS PSRT_INLINE */
PSRT_INLINE int psrt_digit_count(psrt_uword n) {
  int count = 1;
  for (; n >= 10000; n /= 10000) count += 4;
  return count + (n >= 10) + (n >= 100) + (n >= 1000);
}

/* Writes the digits from `first` up to `end`, two at a time. */
PSRT_INLINE void psrt_spell_decimal(psrt_uword n, char *first, char *end) {
  static const char pairs[] = "00010203040506070809101112131415161718192021222324"
                              "25262728293031323334353637383940414243444546474849"
                              "50515253545556575859606162636465666768697071727374"
                              "75767778798081828384858687888990919293949596979899";
  for (; n >= 100; n /= 100) memcpy(end -= 2, pairs + n % 100 * 2, 2);
  /* If only one digit is left, these two are the same place. */
  first[0] = pairs[2 * n];
  end[-1] = pairs[2 * n + 1];
}

/* PART psrt_write_decimal, NEEDS PSRT_INLINE PSRT_PUTC psrt_failure psrt_spell_decimal */
/* Writes `n` in decimal, after a minus sign if `sign` is 1. */
PSRT_INLINE psrt_word psrt_write_decimal(int sign, psrt_uword n, FILE *port) {
  char text[24];
  int length = sign + psrt_digit_count(n), i;
#if defined(__GLIBC__) && !defined(__UCLIBC__)
  /* What putc does a byte at a time. Bytes after the number may be the stream's own. */
  if (port->_IO_write_end - port->_IO_write_ptr >= (psrt_word)sizeof text) {
    char *start = port->_IO_write_ptr;
    port->_IO_write_ptr = start + length;
    *start = '-';
    psrt_spell_decimal(n, start + sign, start + length);
    return 0;
  }
#endif
  text[0] = '-';
  psrt_spell_decimal(n, text + sign, text + length);
  for (i = 0; i < length; i++)
    if (PSRT_PUTC(text[i], port) == EOF) return psrt_failure();
  return 0;
}

/* PART psrt_write_unsigned, NEEDS psrt_write_decimal */
PSRT_API psrt_word psrt_write_unsigned(psrt_uword n, FILE *port) {
  return psrt_write_decimal(0, n, port);
}

/* PART psrt_write_integer, NEEDS psrt_write_decimal */
PSRT_API psrt_word psrt_write_integer(psrt_word n, FILE *port) {
  return psrt_write_decimal(n < 0, n < 0 ? 0 - (psrt_uword)n : (psrt_uword)n, port);
}

/* PART PSRT_FRACTION_BITS */
/* Flonums and decimal digits. Only integers are used, so no rounding mode or
 * locale has a say. A flonum is a significand times two to a power. */
enum { PSRT_FRACTION_BITS = 52, PSRT_LEAST_POWER = -1074, PSRT_GREATEST_POWER = 971 };

/* PART psrt_power_of_ten psrt_upper_product psrt_bits_in_power, NEEDS PSRT_INLINE */
typedef struct { uint64_t high, low; } psrt_wide;

PSRT_INLINE psrt_wide psrt_wide_product(uint64_t a, uint64_t b) {
  psrt_wide product;
#ifdef __SIZEOF_INT128__
  product.high = (uint64_t)(__extension__((unsigned __int128)a * b) >> 64);
#else
  uint64_t lower = (a >> 32) * (uint32_t)b + ((uint64_t)(uint32_t)a * (uint32_t)b >> 32);
  uint64_t upper = (uint32_t)a * (b >> 32) + (uint32_t)lower;
  product.high = (a >> 32) * (b >> 32) + (lower >> 32) + (upper >> 32);
#endif
  product.low = a * b;
  return product;
}

/* The upper 128 bits of a product of 192. */
PSRT_INLINE psrt_wide psrt_upper_product(psrt_wide a, uint64_t b) {
  psrt_wide product = psrt_wide_product(a.high, b);
  uint64_t carried = psrt_wide_product(a.low, b).high;
  product.low += carried;
  product.high += product.low < carried;
  return product;
}

/* The floor of the logarithm to base 2 of ten to this power. */
PSRT_INLINE int psrt_bits_in_power(int power) { return (int)(power * 217706L >> 16); }

/* The first 128 bits of a power of ten, from -351 to 350, too large by at most 3.
 * Every 27th is listed, rounded up. The powers of five between fit in 64 bits. */
static psrt_wide psrt_power_of_ten(int power) {
  static const psrt_wide listed[] = {
    {0x8049a4ac0c5811ae, 0x205b896d777d6279}, {0xcf42894a5dce35ea, 0x52064cac828675ba},
    {0xa76c582338ed2621, 0xaf2af2b80af6f24f}, {0x873e4f75e2224e68, 0x5a7744a6e804a292},
    {0xda7f5bf590966848, 0xaf39a475506a899f}, {0xb080392cc4349dec, 0xbd8d794d96aacfb4},
    {0x8e938662882af53e, 0x547eb47b7282ee9d}, {0xe65829b3046b0afa, 0x0cb4a5a3112a5113},
    {0xba121a4650e4ddeb, 0x92f34d62616ce414}, {0x964e858c91ba2655, 0x3a6a07f8d510f870},
    {0xf2d56790ab41c2a2, 0xfae27299423fb9c4}, {0xc428d05aa4751e4c, 0xaa97e14c3c26b887},
    {0x9e74d1b791e07e48, 0x775ea264cf55347e}, {0x8000000000000000, 0x0000000000000000},
    {0xcecb8f27f4200f3a, 0x0000000000000000}, {0xa70c3c40a64e6c51, 0x999090b65f67d924},
    {0x86f0ac99b4e8dafd, 0x69a028bb3ded71a4}, {0xda01ee641a708de9, 0xe80e6f4820cc9496},
    {0xb01ae745b101e9e4, 0x5ec05dcff72e7f90}, {0x8e41ade9fbebc27d, 0x14588f13be847308},
    {0xe5d3ef282a242e81, 0x8f1668c8a86da5fb}, {0xb9a74a0637ce2ee1, 0x6d953e2bd7173693},
    {0x95f83d0a1fb69cd9, 0x4abdaf101564f98f}, {0xf24a01a73cf2dccf, 0xbc633b39673c8ced},
    {0xc3b8358109e84f07, 0x0a862f80ec4700c9}, {0x9e19db92b4e31ba9, 0x6c07a2c26a8346d2}};
  static const uint32_t fives[] = {1, 5, 25, 125, 625, 3125, 15625, 78125, 390625};
  static const uint64_t ninth_fives[] = {1, 1953125, 3814697265625};
  int rest = (power + 351) % 27;
  int grown = psrt_bits_in_power(power) - psrt_bits_in_power(power - rest) - rest;
  uint64_t factor = fives[rest % 9] * ninth_fives[rest / 9];
  psrt_wide base = listed[(power + 351) / 27], upper = psrt_upper_product(base, factor), result;
  result.high = upper.high << 1 << (63 - grown) | upper.low >> grown;
  result.low = (upper.low << 1 << (63 - grown) | base.low * factor >> grown) + 1;
  result.high += result.low == 0;
  return result;
}

/* PART psrt_significand, NEEDS PSRT_FRACTION_BITS */
/* Ignores the sign. */
static uint64_t psrt_significand(double x, int *power) {
  const uint64_t hidden_bit = (uint64_t)1 << PSRT_FRACTION_BITS;
  uint64_t bits;
  int biased;
  memcpy(&bits, &x, sizeof bits);
  biased = (int)(bits >> PSRT_FRACTION_BITS & 0x7ff);
  *power = PSRT_LEAST_POWER + (biased > 0 ? biased - 1 : 0);
  return (bits & (hidden_bit - 1)) | (biased > 0 ? hidden_bit : 0);
}

/* PART psrt_shortest_digits, NEEDS psrt_significand psrt_power_of_ten */
/* Rounds to odd: the last bit tells whether anything was dropped. */
PSRT_INLINE uint64_t psrt_scale(uint64_t n, psrt_wide factor) {
  psrt_wide product = psrt_upper_product(factor, n);
  return product.high | (product.low > 1);
}

/* Rounds x, given in quarters, to a multiple of `unit`. Gives 0 unless that is within the bounds. */
PSRT_INLINE uint64_t psrt_round_within(uint64_t x, uint64_t unit, uint64_t least, uint64_t most) {
  uint64_t count = x / (4 * unit);
  count += x % (4 * unit) + count % 2 > 2 * unit;
  return least <= 4 * unit * count && 4 * unit * count <= most ? unit * count : 0;
}

/* This is Giulietti's Schubfach. Count in the largest power of ten that is no
 * wider than the range of what reads as x. That range then holds at least one
 * whole number and at most one multiple of ten, so only two are worth a try.
 * Below a power of two the range is half as wide, and one more is tried each way. */
PSRT_API psrt_word psrt_shortest_digits(double x, psrt_word *later, psrt_word *place) {
  const uint64_t billion = 1000000000;
  int power, unit;
  uint64_t n = psrt_significand(x, &power), digits = 0;
  int is_lopsided = n == (uint64_t)1 << PSRT_FRACTION_BITS && power > PSRT_LEAST_POWER;
  *later = *place = 0;
  if (n == 0) return 0;
  /* The first unit is the floor of the logarithm to base 10 of two to the power. */
  for (unit = (int)(power * 315653L >> 20); digits == 0; unit--) {
    psrt_wide factor = psrt_power_of_ten(-unit);
    int shift = power + psrt_bits_in_power(-unit) + 1;
    /* A tie reads as the even significand, so an odd one does not own its bounds. */
    uint64_t least = psrt_scale((4 * n - (is_lopsided ? 1 : 2)) << shift, factor) + n % 2;
    uint64_t most = psrt_scale((4 * n + 2) << shift, factor) - n % 2;
    uint64_t middle = psrt_scale(4 * n << shift, factor);
    if (is_lopsided) digits = psrt_round_within(middle, 100, least, most);
    if (digits == 0) digits = psrt_round_within(middle, 10, least, most);
    if (digits == 0) digits = psrt_round_within(middle, 1, least, most);
  }
  for (*place = unit + 18; digits < billion * billion / 10; --*place) digits *= 10;
  *later = (psrt_word)(digits % billion);
  return (psrt_word)(digits / billion);
}

/* PART psrt_write_float, NEEDS psrt_shortest_digits psrt_write_string */
PSRT_API psrt_word psrt_write_float(double x, FILE *port) {
  char text[32], digits[18], *cursor = text;
  psrt_word earlier, later, first, count = 18, point, i;
  if (x != x) return psrt_write_string("+nan.0", port);
  if (x - x != 0) return psrt_write_string(x > 0 ? "+inf.0" : "-inf.0", port);
  if (x < 0 || (x == 0 && 1 / x < 0)) *cursor++ = '-';
  earlier = psrt_shortest_digits(x, &later, &first);
  for (i = 8; i >= 0; i--, earlier /= 10, later /= 10) {
    digits[i] = (char)('0' + earlier % 10);
    digits[i + 9] = (char)('0' + later % 10);
  }
  while (count > 1 && digits[count - 1] == '0') count--;
  /* The digit at `point` is the last before the point. */
  point = first < -4 || first > 15 ? 0 : first;
  if (point == first && count < point + 2) count = point + 2;
  for (i = point < 0 ? point : 0; i < count; i++) {
    if (i == point + 1) *cursor++ = '.';
    *cursor++ = i < 0 ? '0' : digits[i];
  }
  if (point != first) {
    *cursor++ = 'e';
    if (first < 0) *cursor++ = '-', first = -first;
    for (i = 100; i > 0; i /= 10)
      if (first >= i) *cursor++ = (char)('0' + first / i % 10);
  }
  *cursor = '\0';
  return psrt_write_string(text, port);
}

/* PART psrt_decimal */
/* A number in full: groups of nine digits, the least first, times ten to `exponent`. */
typedef struct { uint32_t groups[88]; int count, exponent; } psrt_decimal;
static const uint32_t psrt_tens[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};

/* Multiplies the groups from `start` on, and adds to them. */
static void psrt_multiply_add(psrt_decimal *decimal, int start, uint32_t factor, uint64_t carry) {
  for (; start < decimal->count || carry != 0; start++) {
    if (start == decimal->count) decimal->groups[decimal->count++] = 0;
    carry += (uint64_t)decimal->groups[start] * factor;
    decimal->groups[start] = (uint32_t)(carry % 1000000000);
    carry /= 1000000000;
  }
}

/* Writes out n times two to a power. To halve is to multiply by five and move the point. */
static void psrt_expand(psrt_decimal *decimal, uint64_t n, int power) {
  int steps = power < 0 ? -power : power;
  decimal->count = 0;
  decimal->exponent = power < 0 ? power : 0;
  psrt_multiply_add(decimal, 0, 1, n);
  while (steps > 0) {
    uint32_t factor = 1;
    for (; steps > 0 && factor <= UINT32_MAX / 5; steps--) factor *= power < 0 ? 5 : 2;
    psrt_multiply_add(decimal, 0, factor, 0);
  }
}

/* The digit that counts multiples of ten to `place`. */
static int psrt_digit_at(const psrt_decimal *decimal, psrt_word place) {
  psrt_word at = place - decimal->exponent;
  if (at < 0 || at >= 9 * decimal->count) return 0;
  return (int)(decimal->groups[at / 9] / psrt_tens[at % 9] % 10);
}

static psrt_word psrt_first_place(const psrt_decimal *decimal) {
  psrt_word place = decimal->exponent + 9L * decimal->count - 1;
  while (place >= decimal->exponent && psrt_digit_at(decimal, place) == 0) place--;
  return place;
}

static int psrt_has_digits_below(const psrt_decimal *decimal, psrt_word place) {
  while (--place >= decimal->exponent)
    if (psrt_digit_at(decimal, place) != 0) return 1;
  return 0;
}

/* PART psrt_fixed_digits, NEEDS psrt_decimal psrt_significand */
PSRT_API psrt_word psrt_fixed_digits(double x, psrt_word places, psrt_word from, psrt_word *first) {
  psrt_decimal decimal;
  psrt_word digits = 0, place;
  int power, next;
  uint64_t n = psrt_significand(x, &power);
  psrt_expand(&decimal, n, power);
  next = psrt_digit_at(&decimal, -places - 1);
  if (next > 5 || (next == 5 && (psrt_has_digits_below(&decimal, -places - 1) ||
                                 psrt_digit_at(&decimal, -places) % 2 == 1))) {
    int at = (int)(-places - decimal.exponent);
    psrt_multiply_add(&decimal, at / 9, 1, psrt_tens[at % 9]);
  }
  place = psrt_first_place(&decimal);
  *first = place > 0 ? place : 0;
  for (place = from; place > from - 9; place--)
    digits = digits * 10 + (place >= -places ? psrt_digit_at(&decimal, place) : 0);
  return digits;
}

/* PART psrt_digits_to_float, NEEDS psrt_decimal psrt_power_of_ten PSRT_FRACTION_BITS */
/* Whether some digits, of which the first is at `place`, round up from n times two to a power. */
static int psrt_passes_halfway(const char *digit, const char *end, psrt_word place, uint64_t n,
                               int power) {
  psrt_decimal halfway;
  psrt_expand(&halfway, 2 * n + 1, power - 1);
  if (place < psrt_first_place(&halfway)) return 0;
  for (; digit < end; digit++) {
    int difference = *digit == '.' ? 0 : *digit - '0' - psrt_digit_at(&halfway, place--);
    if (difference != 0) return difference > 0;
  }
  return n % 2 == 1 && !psrt_has_digits_below(&halfway, place + 1);
}

/* This is Eisel and Lemire's method. The first 19 digits times the first 128 bits
 * of a power of ten decide the rounding, unless they come too near to halfway
 * between two flonums. Then that point is written out and compared with the text. */
PSRT_API double psrt_digits_to_float(const char *text, psrt_word start, psrt_word end, psrt_word exponent) {
  uint64_t leading = 0, n = 0, bits;
  psrt_word count = 0, place, i;
  int shift = 0, step, power, dropped, is_near = 1;
  psrt_wide product;
  double x;
  while (start < end && (text[start] == '0' || text[start] == '.')) start++;
  for (i = start; i < end; i++)
    if (text[i] != '.' && count++ < 19) leading = leading * 10 + (uint64_t)(text[i] - '0');
  place = exponent + count - 1;
  if (count == 0 || place < -324) return 0;
  if (place > 309) place = 309;
  exponent = place + 1 - (count < 19 ? count : 19);
  for (step = 32; step > 0; step /= 2) shift += leading << shift >> (64 - step) == 0 ? step : 0;
  product = psrt_upper_product(psrt_power_of_ten((int)exponent), leading << shift);

  /* The number is now about `product.high` times two to `power`. */
  power = psrt_bits_in_power((int)exponent) + 1 - shift;
  dropped = 10 + (int)(product.high >> 63);
  if (power + dropped < PSRT_LEAST_POWER) dropped = PSRT_LEAST_POWER - power;
  power += dropped;
  if (dropped < 64) {
    uint64_t half = (uint64_t)1 << (dropped - 1), rest = product.high & (2 * half - 1);
    /* The digits after the 19th are worth less than 2 to the `shift`, which is then at most 16. */
    uint64_t doubt = count > 19 ? 17 : product.low == UINT64_MAX;
    is_near = rest == half ? product.low <= 3 : half - rest <= doubt;
    n = (product.high >> dropped) + (!is_near && rest >= half);
  }
  if (power > PSRT_GREATEST_POWER) {
    bits = (uint64_t)0x7ff << PSRT_FRACTION_BITS;
  } else {
    if (is_near) n += (uint64_t)psrt_passes_halfway(text + start, text + end, place, n, power);
    /* The hidden bit adds one to the exponent, and a carry out of it another. */
    bits = ((uint64_t)(power - PSRT_LEAST_POWER) << PSRT_FRACTION_BITS) + n;
  }
  memcpy(&x, &bits, sizeof x);
  return x;
}

/* PART psrt_force_output, NEEDS psrt_failure psrt_last_error */
/* Also reports an earlier write whose failure lost output. */
PSRT_API psrt_word psrt_force_output(FILE *port) {
  psrt_word status = fflush(port) == EOF ? psrt_failure() : ferror(port) ? psrt_last_error : 0;
  clearerr(port);
  return status;
}

/* PART PSRT_FOPEN */
/* Opens a file of over 2 GiB too. _FILE_OFFSET_BITS would also change the program's `off_t`. */
#if defined(__GLIBC__) && !defined(__UCLIBC__) && !defined(__LP64__)
FILE *fopen64(const char *, const char *);
#define PSRT_FOPEN fopen64
#else
#define PSRT_FOPEN fopen
#endif

/* PART psrt_open_input_file, NEEDS PSRT_FOPEN psrt_failure */
PSRT_API FILE *psrt_open_input_file(const char *name, psrt_word *status) {
  FILE *port = PSRT_FOPEN(name, "rb");
  *status = port ? 0 : psrt_failure();
  return port;
}

/* PART psrt_open_output_file, NEEDS PSRT_FOPEN psrt_failure */
PSRT_API FILE *psrt_open_output_file(const char *name, psrt_word *status) {
  FILE *port = PSRT_FOPEN(name, "wb");
  *status = port ? 0 : psrt_failure();
  return port;
}

/* PART psrt_close, NEEDS psrt_last_error psrt_output_closed psrt_failure */
PSRT_API psrt_word psrt_close(FILE *port) {
  psrt_word earlier = ferror(port) ? psrt_last_error : 0;
  if (port == stdout) psrt_output_closed = 1;
  return fclose(port) == EOF ? psrt_failure() : earlier;
}

/* PART psrt_count_turn, NEEDS psrt_count */
/* This is Misra and Gries's vote. Where there are more followers than places, a
 * newcomer takes a vote from each, and the common ones keep most of theirs. */
PSRT_API void psrt_count_turn(uint64_t *counts, psrt_word last, psrt_word *starts, psrt_word line) {
  uint64_t *before = counts + counts[last], *end = before + PSRT_LINE_COUNTERS;
  uint64_t *follower, *place = NULL;
  counts[last] = (uint64_t)starts[line];
  counts[starts[line] + PSRT_CALLS]++;
  if (before == counts) return;
  for (follower = before + PSRT_FOLLOWERS; follower < end; follower += 2) {
    if (follower[0] == (uint64_t)line) {
      follower[1]++;
      return;
    }
    if (!place && follower[1] == 0) place = follower;
  }
  if (place) {
    place[0] = (uint64_t)line;
    place[1] = 1;
    return;
  }
  for (follower = before + PSRT_FOLLOWERS; follower < end; follower += 2)
    follower[1] -= follower[1] > 0;
}

/* PART psrt_keep_profile, NEEDS libc psrt_count */
static struct psrt_profile {
  const char *program;
  psrt_word size, *starts;
  char **headings;
  uint64_t *counts;
  FILE *port;
  struct psrt_profile *older;
} *psrt_profiles;

/* Not every printf knows 64-bit numbers. */
static void psrt_write_count(const char *before, uint64_t count, FILE *port) {
  fputs(before, port);
  if (count > 9) psrt_write_count("", count / 10, port);
  fputc('0' + (int)(count % 10), port);
}

/* A heading is `procedure` or `case`, then a name, and then more. */
static void psrt_write_line(const struct psrt_profile *profile, psrt_word line) {
  const uint64_t *own = profile->counts + profile->starts[line];
  const uint64_t *pair, *end = profile->counts + profile->starts[line + 1];
  int is_case = profile->headings[line][0] == 'c';
  FILE *port = profile->port;
  if (is_case && own[PSRT_CALLS] == 0) return;
  fputs(profile->headings[line], port);
  psrt_write_count(" calls ", own[PSRT_CALLS], port);
  if (!is_case) fputs(" branches", port);
  for (pair = own + PSRT_LINE_COUNTERS; pair < end; pair += 2) {
    psrt_write_count(" ", pair[0], port);
    psrt_write_count("/", pair[1], port);
  }
  for (pair = own + PSRT_FOLLOWERS; pair < own + PSRT_LINE_COUNTERS; pair += 2) {
    const char *name = strchr(profile->headings[pair[0]], ' ') + 1;
    if (pair[1] == 0) continue;
    fprintf(port, " next %.*s", (int)strcspn(name, " "), name);
    psrt_write_count(" ", pair[1], port);
  }
  fputc('\n', port);
}

static void psrt_write_profile(void) {
  struct psrt_profile *profile = psrt_profiles;
  psrt_word line;
  int has_failed;
  psrt_profiles = profile->older;
  fprintf(profile->port, "prescheme profile 1\nprogram %s\n", profile->program);
  for (line = 0; line < profile->size; line++) psrt_write_line(profile, line);
  fputs("end\n", profile->port);
  has_failed = ferror(profile->port);
  if (fclose(profile->port) == EOF || has_failed) perror("cannot write the profile");
  free(profile);
}

/* The file is emptied now and added to at exit, so that each file of C in a
 * process writes its own part, even if each has its own copy of the runtime. */
PSRT_API void psrt_keep_profile(const char *program, psrt_word size, char **headings,
                                psrt_word *starts, uint64_t *counts) {
  struct psrt_profile *profile;
  const char *path;
  FILE *port;
  int earlier = errno;
  if (counts[PSRT_IS_KEPT]) return;
  counts[PSRT_IS_KEPT] = 1;
  path = getenv("PRESCHEME_PROFILE");
  if (!path || !*path) return;
  port = fopen(path, "wb");
  port = port && fclose(port) == 0 ? fopen(path, "ab") : NULL;
  profile = port ? malloc(sizeof *profile) : NULL;
  if (profile && atexit(psrt_write_profile) == 0) {
    *profile = (struct psrt_profile){program, size, starts, headings, counts, port, psrt_profiles};
    psrt_profiles = profile;
  } else {
    fprintf(stderr, "cannot write the profile %s: %s\n", path, strerror(errno));
  }
  errno = earlier;
}
