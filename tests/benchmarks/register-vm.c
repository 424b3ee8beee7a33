/* A register machine whose handlers call an allocator: the C twin of register-vm.scm. */
#include <stdio.h>
#include <stdlib.h>

#define OPCODES(X) \
  X(HALT) X(LITERAL) X(MOVE) X(ADD) X(SUBTRACT) X(MULTIPLY) X(BIT_AND) X(CONS) \
  X(CAR) X(CDR) X(JUMP) X(JUMP_IF_ZERO) X(JUMP_IF_LESS) X(CALL) X(RETURN)

#define ENUMERAND(name) name,
enum { OPCODES(ENUMERAND) };
enum { REGISTER_COUNT = 4096, WINDOW = 8, HEAP_CELLS = 32768, MOVED = -1 };

static long *registers, *next_free, *limit, *spare, collections;

#define PAIR(value) ((long *)((value) - 1))

static long forward(long value)
{
  if (!(value & 1)) return value;
  long *old = PAIR(value);
  if (old[0] != MOVED) {
    long *new = next_free;
    next_free += 2;
    new[0] = old[0];
    new[1] = old[1];
    old[0] = MOVED;
    old[1] = (long)new + 1;
  }
  return old[1];
}

static void collect(long *frame)
{
  long *space = spare;
  spare = limit - HEAP_CELLS;
  next_free = space;
  limit = space + HEAP_CELLS;
  collections++;
  for (long *root = registers; root != frame + WINDOW; root++) *root = forward(*root);
  for (long *scan = space; scan != next_free; scan++) *scan = forward(*scan);
  if (next_free == limit) {
    fputs("the heap is full\n", stderr);
    exit(255);
  }
}

static long *allocate_pair(long *frame)
{
  if (next_free == limit) collect(frame);
  long *pair = next_free;
  next_free += 2;
  return pair;
}

static long interpret(const unsigned char *code, long *frame)
{
#define HANDLER(name) &&do_##name,
  static const void *const handlers[] = { OPCODES(HANDLER) };
  const unsigned char *pc = code;
  long t, *pair;

#define R(n) frame[pc[n]]
#define NEXT do { pc += 4; goto *handlers[*pc]; } while (0)
#define RESULT(value) do { R(1) = (value); NEXT; } while (0)
#define TAKE_JUMP do { pc = code + 4 * pc[3]; goto *handlers[*pc]; } while (0)

  goto *handlers[*pc];
do_HALT:     return R(1);
do_LITERAL:  RESULT(2 * (pc[2] + 256 * pc[3]));
do_MOVE:     RESULT(R(2));
do_ADD:      RESULT(R(2) + R(3));
do_SUBTRACT: RESULT(R(2) - R(3));
do_MULTIPLY: RESULT(R(2) * (R(3) >> 1));
do_BIT_AND:  RESULT(R(2) & R(3));
do_CAR:      RESULT(PAIR(R(2))[0]);
do_CDR:      RESULT(PAIR(R(2))[1]);
do_CONS:
  pair = allocate_pair(frame);
  pair[0] = R(2);
  pair[1] = R(3);
  RESULT((long)pair + 1);
do_JUMP:
  TAKE_JUMP;
do_JUMP_IF_ZERO:
  if (R(1) == 0) TAKE_JUMP;
  NEXT;
do_JUMP_IF_LESS:
  if (R(1) < R(2)) TAKE_JUMP;
  NEXT;
do_CALL:
  t = R(2);
  frame += WINDOW;
  frame[0] = pc - code;
  frame[1] = t;
  for (int i = 2; i < WINDOW; i++) frame[i] = 0;
  TAKE_JUMP;
do_RETURN:
  t = R(1);
  pc = code + frame[0];
  frame -= WINDOW;
  RESULT(t);
}

static const unsigned char program[] = {
  LITERAL,3,1,0, LITERAL,4,255,255, JUMP_IF_ZERO,1,0,12,
  CALL,5,1,13, CALL,5,5,20, CALL,5,5,28, CALL,5,5,33,
  MOVE,6,5,0, ADD,2,2,6, BIT_AND,2,2,4, SUBTRACT,1,1,3, JUMP,0,0,2,
  HALT,2,0,0,

  LITERAL,3,1,0, LITERAL,4,200,0, ADD,4,4,1,
  CONS,2,1,2, ADD,1,1,3, JUMP_IF_LESS,1,4,16, RETURN,2,0,0,

  JUMP_IF_ZERO,1,0,27, CAR,2,1,0, CDR,3,1,0, CALL,3,3,20,
  MULTIPLY,4,2,2, MOVE,1,3,0, CONS,1,4,1, RETURN,1,0,0,

  JUMP_IF_ZERO,1,0,19, CAR,3,1,0, CONS,2,3,2, CDR,1,1,0, JUMP,0,0,28,

  JUMP_IF_ZERO,1,0,19, CAR,3,1,0, ADD,2,2,3, CDR,1,1,0, JUMP,0,0,33,
};

int main(void)
{
  long rounds;
  if (scanf("%ld", &rounds) != 1) return 1;
  registers = calloc(REGISTER_COUNT, sizeof *registers);
  registers[1] = 2 * rounds;
  next_free = malloc(HEAP_CELLS * sizeof *next_free);
  limit = next_free + HEAP_CELLS;
  spare = malloc(HEAP_CELLS * sizeof *spare);
  printf("result %ld\n", interpret(program, registers) / 2);
  printf("collections %ld\n", collections);
  return 0;
}
