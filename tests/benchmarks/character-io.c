/* Character input and output with unlocked stdio: the C twin of character-io.scm. */
#include <stdio.h>
#include <stdlib.h>

enum { CHARACTERS_PER_ROUND = 1000000 };

static void fail(void)
{
  perror("input or output failed");
  exit(255);
}

static FILE *open_file(const char *name, const char *mode)
{
  FILE *file = fopen(name, mode);
  if (!file) fail();
  return file;
}

static void close_file(FILE *file)
{
  if (ferror(file) || fclose(file) != 0) fail();
}

static void generate(const char *name, long letter)
{
  FILE *out = open_file(name, "w");
  for (long i = 0; i < CHARACTERS_PER_ROUND; i++, letter = (letter * 5 + 1) & 255)
    if (putc_unlocked(letter == 0 ? '\n' : letter < 32 ? ' ' : 'a' + (letter & 15), out) == EOF)
      fail();
  close_file(out);
}

static void copy_in_upper_case(const char *from, const char *to)
{
  FILE *in = open_file(from, "r"), *out = open_file(to, "w");
  for (int c; (c = getc_unlocked(in)) != EOF;)
    if (putc_unlocked(c >= 'a' ? c - 32 : c, out) == EOF) fail();
  close_file(in);
  close_file(out);
}

/* Keeps its own lookahead, as `ungetc` is a locking call. */
static void count_lines_and_words(const char *name, long *all_lines, long *all_words)
{
  FILE *in = open_file(name, "r");
  long lines = 0, words = 0;
  for (int c = getc_unlocked(in), next; c != EOF; c = next) {
    next = getc_unlocked(in);
    if (c == '\n') lines++;
    else if (c != ' ' && next < 'A') words++;
  }
  close_file(in);
  *all_lines += lines;
  *all_words += words;
}

int main(void)
{
  long rounds, lines = 0, words = 0;
  if (scanf("%ld", &rounds) != 1) return 1;
  for (long round = 0; round < rounds; round++) {
    generate("lower.txt", round & 255);
    copy_in_upper_case("lower.txt", "upper.txt");
    count_lines_and_words("upper.txt", &lines, &words);
  }
  printf("lines %ld\nwords %ld\n", lines, words);
  return 0;
}
