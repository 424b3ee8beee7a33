#include "counter.h"
static struct counter the_counter;
struct counter *current = &the_counter;
struct counter *get_counter(void) { return current; }
