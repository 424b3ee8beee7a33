/* The twin of display-float.scm. With 17 digits, every float reads back the same. */
#include <stdio.h>

int main(void) {
  long count, written = 0;
  unsigned long state = 42;
  FILE *port = fopen("/dev/null", "wb");
  if (!port || scanf("%ld", &count) != 1) return 1;
  for (long i = 0; i < count; i++) {
    written += fprintf(port, "%.17g\n", (double)(state >> 11) / (double)(1l << i % 60)) > 0;
    state = state * 6364136223846793005ul + 1442695040888963407ul;
  }
  printf("%ld\n", written);
  return 0;
}
