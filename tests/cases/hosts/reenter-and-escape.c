#include <setjmp.h>
#include <stdio.h>

extern long SaccumulatorS;
long vm_run(char *code);
long vm_steps(void);
void vm_set_accumulatorB(long value);

static jmp_buf escape;

void host_call(long request) {
  printf("sees %ld after %ld\n", SaccumulatorS, vm_steps());
  if (request == 0) printf("inner %ld\n", vm_run("+*s+"));
  if (request == 1) vm_set_accumulatorB(SaccumulatorS + 100);
  if (request == 2) longjmp(escape, 1);
}

long host_main(void) {
  printf("outer %ld\n", vm_run("++r*"));
  if (setjmp(escape) == 0) vm_run("++j++");
  printf("escaped with %ld after %ld\n", SaccumulatorS, vm_steps());
  printf("again %ld\n", vm_run("+"));
  return 0;
}
