#include <stdint.h>

typedef long (*step)(long);

static long in_c(long n) { return n + 43; }

step choose(long n, step own) { return n == 0 ? in_c : own; }

long call_narrow(int8_t (*f)(int, float)) { return f(-300, 50.5f); }
