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
      length += snprintf(text + length, 24, " %ld", va_arg(irritants, long));
    va_end(irritants);
    psrt_error_handler(text);
  }
  fflush(NULL);
  fputs(message, stderr);
  va_start(irritants, count);
  while (count-- > 0) fprintf(stderr, " %ld", va_arg(irritants, long));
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
PSRT_API long psrt_failure(void) { return psrt_last_error = errno != 0 ? errno : EIO; }

/* PART psrt_exit, NEEDS psrt_failure psrt_output_closed psrt_last_error */
PSRT_API void psrt_exit(long status) {
  if (fflush(NULL) == EOF) {
    psrt_failure();
  } else if (psrt_output_closed || !ferror(stdout)) {
    exit((int)(status & 255));
  }
  fprintf(stderr, "output was lost: %s\n", strerror(psrt_last_error));
  exit((status & 255) != 0 ? (int)(status & 255) : 255);
}

/* PART psrt_on_closed_pipe */
#include <signal.h>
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
PSRT_API void psrt_start(void) {
#ifdef SIGPIPE
  void (*earlier)(int) = signal(SIGPIPE, psrt_on_closed_pipe);
  if (earlier != SIG_DFL && earlier != SIG_ERR) signal(SIGPIPE, earlier);
#endif
}

/* PART psrt_read_status, NEEDS psrt_failure */
PSRT_API long psrt_read_status(FILE *port) {
  long status = ferror(port) ? psrt_failure() : 0;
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
static long psrt_read_integer_bytewise(FILE *port, char *at_end, long *status) {
  unsigned long magnitude = 0;
  int byte, sign = 0, any_digits = 0, too_large = 0;
  do byte = PSRT_GETC(port);
  while (byte == ' ' || (byte >= '\t' && byte <= '\r'));
  if (byte == '-' || byte == '+') {
    sign = byte;
    byte = psrt_next_digit(port);
  }
  for (; byte >= '0' && byte <= '9'; byte = psrt_next_digit(port)) {
    if (PSRT_UNLIKELY(magnitude > LONG_MAX / 10)) too_large = 1;
    magnitude = magnitude * 10 + (unsigned long)(byte - '0');
    any_digits = 1;
  }
  *status = byte == EOF ? psrt_read_status(port) : 0;
  if (byte != EOF) PSRT_UNGETC(byte, port);
  *at_end = byte == EOF && *status == 0 && !sign && !any_digits;
  if (*status != 0 || *at_end) return 0;
  if (!any_digits) *status = EDOM;
  if (too_large || magnitude > (unsigned long)LONG_MAX + (sign == '-')) *status = ERANGE;
  return *status != 0 ? 0 : (long)(sign == '-' ? 0 - magnitude : magnitude);
}

/* PART psrt_read_integer, NEEDS PSRT_WORD_BITS psrt_read_integer_bytewise */
PSRT_API long psrt_read_integer(FILE *port, char *at_end, long *status) {
#if defined(__GLIBC__) && !defined(__UCLIBC__)
  /* The usual case: a number that cannot overflow, and what ends it, are in the buffer. */
  enum { SAFE_DIGITS = PSRT_WORD_BITS * 3 / 10 - 1 };
  if (port->_IO_read_end - port->_IO_read_ptr > SAFE_DIGITS + 2) {
    char *cursor = port->_IO_read_ptr, *first;
    long magnitude = 0, is_negative;
    cursor += *cursor == ' ' || *cursor == '\n';
    is_negative = *cursor == '-';
    first = cursor += is_negative;
    while (*cursor >= '0' && *cursor <= '9' && cursor - first < SAFE_DIGITS)
      magnitude = magnitude * 10 + (*cursor++ - '0');
    if (cursor > first && (*cursor < '0' || *cursor > '9')) {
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
PSRT_API long psrt_read_block(FILE *port, char *address, long count, char *at_end, long *status) {
  long got = count > 0 ? (long)fread(address, 1, (size_t)count, port) : 0;
  *status = got < count ? psrt_read_status(port) : 0;
  *at_end = count > 0 && got == 0 && *status == 0;
  return got;
}

/* PART psrt_write_block, NEEDS psrt_failure */
PSRT_API long psrt_write_block(FILE *port, const char *address, long count) {
  if (count <= 0 || fwrite(address, 1, (size_t)count, port) == (size_t)count) return 0;
  return psrt_failure();
}

/* PART psrt_write_string, NEEDS psrt_failure */
PSRT_API long psrt_write_string(const char *text, FILE *port) {
  return fputs(text, port) == EOF ? psrt_failure() : 0;
}

/* PART psrt_write_decimal, NEEDS PSRT_INLINE PSRT_PUTC psrt_failure */
/* Writes `n` in decimal, after a minus sign if `sign` is 1. */
PSRT_INLINE long psrt_write_decimal(int sign, unsigned long n, FILE *port) {
  char text[24], *const end = text + sizeof text, *start = end;
#if defined(__GLIBC__) && !defined(__UCLIBC__)
  /* What putc does a byte at a time. Bytes after the number may be the stream's own. */
  if (port->_IO_write_end - port->_IO_write_ptr >= (long)sizeof text) {
    unsigned long power = 1;
    start = port->_IO_write_ptr + sign + 1;
    for (; power <= n / 10; power *= 10) start++;
    *port->_IO_write_ptr = '-';
    port->_IO_write_ptr = start;
    do *--start = (char)('0' + n % 10);
    while ((n /= 10) != 0);
    return 0;
  }
#endif
  do *--start = (char)('0' + n % 10);
  while ((n /= 10) != 0);
  if (sign) *--start = '-';
  for (; start < end; start++)
    if (PSRT_PUTC(*start, port) == EOF) return psrt_failure();
  return 0;
}

/* PART psrt_write_unsigned, NEEDS psrt_write_decimal */
PSRT_API long psrt_write_unsigned(unsigned long n, FILE *port) {
  return psrt_write_decimal(0, n, port);
}

/* PART psrt_write_integer, NEEDS psrt_write_decimal */
PSRT_API long psrt_write_integer(long n, FILE *port) {
  return psrt_write_decimal(n < 0, n < 0 ? 0 - (unsigned long)n : (unsigned long)n, port);
}

/* PART psrt_write_float, NEEDS psrt_write_string */
/* Writes the fewest digits that read back as the same number. */
PSRT_API long psrt_write_float(double x, FILE *port) {
  char text[48], digits[24] = "", *cursor = text;
  int precision = 0, count = 0, exponent, place;
  if (x != x) return psrt_write_string("+nan.0", port);
  if (x - x != 0) return psrt_write_string(x > 0 ? "+inf.0" : "-inf.0", port);
  do snprintf(text, sizeof text, "%.*e", precision, x);
  while (strtod(text, NULL) != x && ++precision < 17);
  for (; *cursor != 'e'; cursor++)
    if (*cursor >= '0' && *cursor <= '9') digits[count++] = *cursor;
  exponent = atoi(cursor + 1);
  cursor = text + (text[0] == '-');
  if (exponent < -4 || exponent > 15) {
    sprintf(cursor, "%c%s%se%d", digits[0], count > 1 ? "." : "", digits + 1, exponent);
    return psrt_write_string(text, port);
  }
  /* The digit at `exponent` is the last before the point. */
  for (place = exponent < 0 ? exponent : 0; place < count || place <= exponent + 1; place++) {
    *cursor++ = place >= 0 && place < count ? digits[place] : '0';
    if (place == exponent) *cursor++ = '.';
  }
  *cursor = '\0';
  return psrt_write_string(text, port);
}

/* PART psrt_force_output, NEEDS psrt_failure psrt_last_error */
/* Also reports an earlier write whose failure lost output. */
PSRT_API long psrt_force_output(FILE *port) {
  long status = fflush(port) == EOF ? psrt_failure() : ferror(port) ? psrt_last_error : 0;
  clearerr(port);
  return status;
}

/* PART psrt_open_input_file, NEEDS psrt_failure */
PSRT_API FILE *psrt_open_input_file(const char *name, long *status) {
  FILE *port = fopen(name, "rb");
  *status = port ? 0 : psrt_failure();
  return port;
}

/* PART psrt_open_output_file, NEEDS psrt_failure */
PSRT_API FILE *psrt_open_output_file(const char *name, long *status) {
  FILE *port = fopen(name, "wb");
  *status = port ? 0 : psrt_failure();
  return port;
}

/* PART psrt_close, NEEDS psrt_last_error psrt_output_closed psrt_failure */
PSRT_API long psrt_close(FILE *port) {
  long earlier = ferror(port) ? psrt_last_error : 0;
  if (port == stdout) psrt_output_closed = 1;
  return fclose(port) == EOF ? psrt_failure() : earlier;
}
