/* Integer input and output: the C twin of integer-io.scm.  It converts digits
   itself over unlocked stdio, which is much faster than printf and scanf. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

enum { INTEGERS_PER_ROUND = 100000 };

static void fail(void)
{
  perror("input or output failed");
  exit(255);
}

static void put(int c, FILE *out)
{
  if (putc_unlocked(c, out) == EOF) fail();
}

static void write_integer(long n, FILE *out)
{
  char digits[24];
  int count = 0;
  unsigned long rest = n < 0 ? -(unsigned long)n : (unsigned long)n;
  if (n < 0) put('-', out);
  do digits[count++] = '0' + rest % 10; while (rest /= 10);
  while (count) put(digits[--count], out);
}

/* Consumes the character after the number.  Returns 0 at the end of the file. */
static int read_integer(FILE *in, long *result)
{
  int c;
  do c = getc_unlocked(in); while (c == ' ' || (c >= '\t' && c <= '\r'));
  if (c == EOF) return 0;
  int negative = c == '-';
  if (c == '-' || c == '+') c = getc_unlocked(in);
  if (c < '0' || c > '9') fail();
  long n = 0;
  for (; c >= '0' && c <= '9'; c = getc_unlocked(in)) {
    if (n >= LONG_MAX / 10 && (n > LONG_MAX / 10 || c > '7')) fail();
    n = n * 10 + (c - '0');
  }
  *result = negative ? -n : n;
  return 1;
}

static void generate(const char *name, long state)
{
  FILE *out = fopen(name, "w");
  if (!out) fail();
  for (long i = 0; i < INTEGERS_PER_ROUND; i++) {
    write_integer((state - 0x20000000) >> (i & 31), out);
    put('\n', out);
    state = (state * 1103515245 + 12345) & 0x7fffffff;
  }
  if (fclose(out) != 0) fail();
}

static long add_up(const char *name, long checksum)
{
  FILE *in = fopen(name, "r");
  if (!in) fail();
  for (long n; read_integer(in, &n);) checksum = (checksum * 31 + n) & 0xffffffff;
  if (ferror(in) || fclose(in) != 0) fail();
  return checksum;
}

int main(void)
{
  long rounds, checksum = 0;
  if (scanf("%ld", &rounds) != 1) return 1;
  for (; rounds != 0; rounds--) {
    generate("integers.txt", rounds);
    checksum = add_up("integers.txt", checksum);
  }
  printf("checksum %ld\n", checksum);
  return 0;
}
