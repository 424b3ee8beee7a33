/* Direct-threaded code with GNU C's labels as values: the C twin of threaded-code.scm. */
#include <stdio.h>
#include <stdlib.h>

enum { STACK_SIZE = 256 };

struct instruction {
  const void *action;
  long operand;
  struct instruction *next, *target;
};

static struct instruction *code[64];
static long here;

static void emit(const void *action, long operand)
{
  struct instruction *new = malloc(sizeof *new);
  *new = (struct instruction){ action, operand, NULL, NULL };
  code[here++] = new;
}

static void link_program(void)
{
  for (long i = 0; i < here; i++) {
    if (i + 1 < here) code[i]->next = code[i + 1];
    if (code[i]->operand >= 0 && code[i]->operand < here) code[i]->target = code[code[i]->operand];
  }
}

static long run(long top)
{
#define I(action, operand) emit(&&action, operand)
  I(literal, 0); I(over, 0); I(branch_if_zero, 15);
  I(over, 0); I(literal, 7); I(bit_and, 0); I(call, 16); I(add, 0);
  I(over, 0); I(call, 32); I(add, 0); I(swap, 0); I(add_literal, -1); I(swap, 0); I(jump, 1);
  I(halt, 0);

  I(add_literal, 5);
  I(dup, 0); I(literal, 2); I(less, 0); I(branch_if_zero, 22); I(leave, 0);
  I(add_literal, -1); I(dup, 0); I(call, 17); I(swap, 0); I(add_literal, -1); I(call, 17);
  I(add, 0); I(leave, 0);

  I(drop, 0); I(leave, 0);

  I(literal, 0); I(swap, 0);
  I(dup, 0); I(add_literal, -1); I(branch_if_zero, 30); I(swap, 0); I(add_literal, 1); I(swap, 0);
  I(dup, 0); I(literal, 1); I(bit_and, 0); I(branch_if_zero, 47);
  I(literal, 3); I(multiply, 0); I(add_literal, 1); I(halve, 0); I(jump, 34);
  link_program();

  long t, *sp = calloc(STACK_SIZE, sizeof *sp);
  struct instruction *ip, **rp = calloc(STACK_SIZE, sizeof *rp);

#define RUN(instruction) do { ip = (instruction); goto *ip->action; } while (0)
#define REPLACE(value) do { top = (value); RUN(ip->next); } while (0)
#define PUSH(value) do { t = (value); *sp++ = top; REPLACE(t); } while (0)

  RUN(code[0]);
halt:        return top;
literal:     PUSH(ip->operand);
dup:         PUSH(top);
over:        PUSH(sp[-1]);
drop:        REPLACE(*--sp);
add:         REPLACE(*--sp + top);
add_literal: REPLACE(top + ip->operand);
multiply:    REPLACE(*--sp * top);
halve:       REPLACE(top >> 1);
bit_and:     REPLACE(*--sp & top);
less:        REPLACE(*--sp < top);
swap:        t = sp[-1]; sp[-1] = top; REPLACE(t);
jump:        RUN(ip->target);
call:        *rp++ = ip->next; RUN(ip->target);
leave:       RUN(*--rp);
branch_if_zero:
  t = top;
  top = *--sp;
  if (t == 0) RUN(ip->target);
  RUN(ip->next);
}

int main(void)
{
  long rounds;
  if (scanf("%ld", &rounds) != 1) return 1;
  printf("total %ld\n", run(rounds));
  return 0;
}
