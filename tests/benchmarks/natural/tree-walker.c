/* A tree-walking interpreter whose every step may fail.
   Input: the argument of fib, and the number of rounds of a loop that sometimes fails. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

/* The failures are further tags, so that a result fits in two registers. */
typedef struct {
  enum { NIL, BOOL, INT, FLO, WRONG_TYPE, DIVISION_BY_ZERO, TOO_DEEP } tag;
  union { bool truth; long n; double x; const char *wanted; };
} Value;
typedef enum { PLUS, MINUS, TIMES, OVER, BELOW } Operator;
typedef struct Node Node;
struct Node {
  enum { CONSTANT, LOCAL, ASSIGN, BINARY, BRANCH, REPEAT, SEQUENCE, CALL, ATTEMPT } kind;
  Operator operator;
  union { Value value; long index; };
  const Node *a, *b, *c;
};

enum { FRAME_SIZE = 4, DEEPEST = 1000 };
static const Node *functions[2];
static Value stack[FRAME_SIZE * (DEEPEST + 1)];

static inline bool failed(Value v) { return v.tag >= WRONG_TYPE; }
static inline Value integer(long n) { return (Value){INT, .n = n}; }
static inline Value flonum(double x) { return (Value){FLO, .x = x}; }
static inline Value boolean(bool truth) { return (Value){BOOL, .truth = truth}; }
static inline Value wrong_type(const char *wanted) { return (Value){WRONG_TYPE, .wanted = wanted}; }

static inline Value operate(Operator operator, Value a, Value b) {
  if (a.tag == INT && b.tag == INT) switch (operator) {
    case PLUS: return integer(a.n + b.n);
    case MINUS: return integer(a.n - b.n);
    case TIMES: return integer(a.n * b.n);
    case OVER: return b.n == 0 ? (Value){.tag = DIVISION_BY_ZERO} : integer(a.n / b.n);
    case BELOW: return boolean(a.n < b.n);
  }
  if ((a.tag != INT && a.tag != FLO) || (b.tag != INT && b.tag != FLO)) return wrong_type("number");
  double x = a.tag == INT ? (double)a.n : a.x, y = b.tag == INT ? (double)b.n : b.x;
  switch (operator) {
  case PLUS: return flonum(x + y);
  case MINUS: return flonum(x - y);
  case TIMES: return flonum(x * y);
  case OVER: return flonum(x / y);
  case BELOW: return boolean(x < y);
  }
  abort();
}

#define TRY(name, node) \
  Value name = evaluate(node, depth); \
  if (failed(name)) return name

static Value evaluate(const Node *node, long depth) {
  Value *frame = &stack[depth * FRAME_SIZE];
  switch (node->kind) {
  case CONSTANT: return node->value;
  case LOCAL: return frame[node->index];
  case ASSIGN: {
    TRY(value, node->a);
    return frame[node->index] = value;
  }
  case BINARY: {
    TRY(a, node->a);
    TRY(b, node->b);
    return operate(node->operator, a, b);
  }
  case BRANCH: {
    TRY(test, node->a);
    if (test.tag != BOOL) return wrong_type("boolean");
    return evaluate(test.truth ? node->b : node->c, depth);
  }
  case REPEAT:
    for (;;) {
      TRY(test, node->a);
      if (test.tag != BOOL) return wrong_type("boolean");
      if (!test.truth) return (Value){.tag = NIL};
      TRY(ignored, node->b);
    }
  case SEQUENCE: {
    TRY(ignored, node->a);
    return evaluate(node->b, depth);
  }
  case CALL: {
    TRY(argument, node->a);
    if (depth == DEEPEST) return (Value){TOO_DEEP, .n = depth};
    frame[FRAME_SIZE] = argument;
    return evaluate(functions[node->index], depth + 1);
  }
  case ATTEMPT: {
    Value value = evaluate(node->a, depth);
    return failed(value) ? evaluate(node->b, depth) : value;
  }
  }
  abort();
}

static const Node *make(Node node) {
  Node *made = malloc(sizeof *made);
  if (!made) exit(255);
  *made = node;
  return made;
}

static const Node *number(long n) { return make((Node){CONSTANT, .value = integer(n)}); }
static const Node *real(double x) { return make((Node){CONSTANT, .value = flonum(x)}); }
static const Node *get(long index) { return make((Node){LOCAL, .index = index}); }
static const Node *put(long i, const Node *a) { return make((Node){ASSIGN, .index = i, .a = a}); }
static const Node *invoke(long i, const Node *a) { return make((Node){CALL, .index = i, .a = a}); }
static const Node *both(const Node *a, const Node *b) {
  return make((Node){SEQUENCE, .a = a, .b = b});
}
static const Node *op(Operator operator, const Node *a, const Node *b) {
  return make((Node){BINARY, operator, .a = a, .b = b});
}

/* fib(n) = if n < 2 then n else fib(n - 1) + fib(n - 2) */
static const Node *fib(void) {
  const Node *sum =
      op(PLUS, invoke(0, op(MINUS, get(0), number(1))), invoke(0, op(MINUS, get(0), number(2))));
  return make((Node){BRANCH, .a = op(BELOW, get(0), number(2)), .b = get(0), .c = sum});
}

/* For each i below n, sum = sum * 0.5 + (try n / (i - i / 7 * 7) else 0.25) */
static const Node *series(void) {
  const Node *rest = op(MINUS, get(1), op(TIMES, op(OVER, get(1), number(7)), number(7)));
  const Node *term = make((Node){ATTEMPT, .a = op(OVER, get(0), rest), .b = real(0.25)});
  const Node *body = both(put(2, op(PLUS, op(TIMES, get(2), real(0.5)), term)),
                          put(1, op(PLUS, get(1), number(1))));
  return both(both(put(1, number(0)), put(2, number(0))),
              both(make((Node){REPEAT, .a = op(BELOW, get(1), get(0)), .b = body}), get(2)));
}

static void report(Value v) {
  switch (v.tag) {
  case NIL: puts("nil"); break;
  case BOOL: puts(v.truth ? "true" : "false"); break;
  case INT: printf("%ld\n", v.n); break;
  case FLO: printf("about %ld\n", (long)v.x); break;
  case WRONG_TYPE: printf("expected a %s\n", v.wanted); break;
  case DIVISION_BY_ZERO: puts("division by zero"); break;
  case TOO_DEEP: printf("too deep at %ld\n", v.n); break;
  }
}

int main(void) {
  long n, rounds;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 255;
  functions[0] = fib();
  functions[1] = series();
  report(evaluate(invoke(0, number(n)), 0));
  report(evaluate(invoke(1, number(rounds)), 0));
  report(evaluate(invoke(0, number(5000)), 0));
  report(evaluate(invoke(0, make((Node){CONSTANT, .value = {.tag = NIL}})), 0));
  return 0;
}
