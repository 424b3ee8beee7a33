/* The language of examples/boxed-vm: NaN-boxed values, a one-pass compiler and a stack machine. */
#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef uint64_t Value;
typedef struct { const char *chars; int length; } Slice;
typedef struct { Value head, tail; } Pair;
typedef struct { Slice name; uint16_t arity, start, end; } Function;

enum { NIL_TAG = 0xfff9, BOOLEAN_TAG, TEXT_TAG, PAIR_TAG, FUNCTION_TAG };
#define TAG(value) ((value) >> 48)
#define BOX(tag, payload) ((Value)(tag) << 48 | (uintptr_t)(payload))
#define UNBOX(type, value) ((type *)(uintptr_t)((value) & 0xffffffffffff))
#define IS_NUMBER(value) (TAG(value) < NIL_TAG)
#define NIL BOX(NIL_TAG, 0)
#define BOOLEAN(yes) BOX(BOOLEAN_TAG, (yes) ? 1 : 0)
#define TRUTHY(value) ((value) != BOOLEAN(false) && (value) != NIL)

static double to_number(Value value) { double x; memcpy(&x, &value, 8); return x; }
static Value from_number(double x) { Value value; memcpy(&value, &x, 8); return value; }

static void *allocate(size_t size) {
  static char *next, *end;
  size = (size + 15) & ~(size_t)15;
  if (size > (size_t)(end - next)) {
    size_t chunk = size > 1 << 20 ? size : 1 << 20;
    if (!(next = malloc(chunk))) abort();
    end = next + chunk;
  }
  next += size;
  return next - size;
}

static bool same_text(Slice a, Slice b) {
  return a.length == b.length && memcmp(a.chars, b.chars, a.length) == 0;
}

static bool same_value(Value a, Value b) {
  if (IS_NUMBER(a) && IS_NUMBER(b)) return to_number(a) == to_number(b);
  if (TAG(a) == TEXT_TAG && TAG(b) == TEXT_TAG) return same_text(*UNBOX(Slice, a), *UNBOX(Slice, b));
  return a == b;
}

static void print_text(Slice text) { fwrite(text.chars, 1, text.length, stdout); }

static void print_value(Value value) {
  switch (TAG(value)) {
  case NIL_TAG: printf("nil"); break;
  case BOOLEAN_TAG: printf(TRUTHY(value) ? "true" : "false"); break;
  case TEXT_TAG: print_text(*UNBOX(Slice, value)); break;
  case FUNCTION_TAG: printf("<fn "); print_text(UNBOX(Function, value)->name); printf(">"); break;
  case PAIR_TAG:
    printf("[");
    print_value(UNBOX(Pair, value)->head);
    printf(", ");
    print_value(UNBOX(Pair, value)->tail);
    printf("]");
    break;
  default: {
    double x = to_number(value);
    if (x == floor(x) && fabs(x) < 1e15) printf("%lld", (long long)x);
    else printf("%.6f", x);
  }
  }
}

/* The scanner */

static const char *rest;
static Slice token;
static enum { NUMBER, WORD, STRING, SYMBOL, END } kind;
static int line = 1;

static void complain(const char *message) {
  fprintf(stderr, "line %d, at `%.*s`: %s\n", line, token.length, token.chars, message);
  exit(1);
}

static void advance(void) {
  while (isspace((unsigned char)*rest) || *rest == '#') {
    if (*rest == '#') rest += strcspn(rest, "\n");
    else if (*rest++ == '\n') line++;
  }
  token.chars = rest;
  if (!*rest) {
    kind = END;
  } else if (isdigit((unsigned char)*rest)) {
    kind = NUMBER;
    rest += strspn(rest, "0123456789");
    if (*rest == '.' && isdigit((unsigned char)rest[1])) rest += 1 + strspn(rest + 1, "0123456789");
  } else if (isalpha((unsigned char)*rest) || *rest == '_') {
    kind = WORD;
    while (isalnum((unsigned char)*rest) || *rest == '_') rest++;
  } else if (*rest == '"') {
    kind = STRING;
    rest += 1 + strcspn(rest + 1, "\"\n");
    if (*rest++ != '"') complain("the string does not end");
  } else {
    kind = SYMBOL;
    rest += strchr("=!<>", *rest) && rest[1] == '=' ? 2 : 1;
  }
  token.length = (int)(rest - token.chars);
}

static bool accept(const char *spelling) {
  if (!same_text(token, (Slice){spelling, (int)strlen(spelling)})) return false;
  advance();
  return true;
}

static void expect(const char *spelling) {
  if (!accept(spelling)) complain("unexpected token");
}

static Slice expect_name(void) {
  Slice name = token;
  if (kind != WORD) complain("expected a name");
  advance();
  return name;
}

/* The code */

enum {
  CONSTANT, LOCAL, SET_LOCAL, GLOBAL, SET_GLOBAL, JUMP, JUMP_UNLESS, CALL, RETURN, DROP, PRINT,
  SHOW, HALT, ADD, SUBTRACT, MULTIPLY, DIVIDE, LESS, EQUAL, NOT, PAIR, HEAD, TAIL
};
static const char *const op_names[] = {
  "constant", "local", "set-local", "global", "set-global", "jump", "jump-unless", "call", "return",
  "drop", "print", "show", "halt", "add", "subtract", "multiply", "divide", "less", "equal", "not",
  "pair", "head", "tail"};

enum { MOST = 0xffff };
static uint16_t code[MOST];
static Value constants[MOST];
static Slice global_names[MOST], locals[MOST];
static int here, constant_count, global_count, local_count, depth;
static bool in_function;

static void emit(int word) {
  if (here == MOST - 1) complain("the program is too large");
  code[here++] = (uint16_t)word;
}

static int emit_with(int opcode, int operand) {
  emit(opcode);
  emit(operand);
  return here - 1;
}

static void emit_constant(Value value) {
  emit_with(CONSTANT, constant_count);
  constants[constant_count++] = value;
}

static void disassemble(const Function *function) {
  printf("%.*s/%d:\n", function->name.length, function->name.chars, function->arity);
  for (int at = function->start; at < function->end; at++) {
    int opcode = code[at];
    printf(opcode <= CALL ? "  %04x  %-12s" : "  %04x  %s", at, op_names[opcode]);
    if (opcode == CONSTANT) print_value(constants[code[++at]]);
    else if (opcode == GLOBAL || opcode == SET_GLOBAL) print_text(global_names[code[++at]]);
    else if (opcode == JUMP || opcode == JUMP_UNLESS) printf("%04x", code[++at]);
    else if (opcode <= CALL) printf("%d", code[++at]);
    printf("\n");
  }
}

/* The compiler */

static int last_index_of(Slice name, const Slice *names, int count) {
  while (--count >= 0 && !same_text(name, names[count])) {}
  return count;
}

static int global_index(Slice name) {
  int index = last_index_of(name, global_names, global_count);
  if (index < 0) global_names[index = global_count++] = name;
  return index;
}

static void emit_variable(Slice name, int for_local, int for_global) {
  int slot = last_index_of(name, locals, local_count);
  if (slot >= 0) emit_with(for_local, slot);
  else emit_with(for_global, global_index(name));
}

static void add_local(Slice name) {
  if (local_count == MOST - 1) complain("the program is too large");
  locals[local_count++] = name;
}

static void declare(Slice name) {
  if (depth > 0) add_local(name);
  else emit_with(SET_GLOBAL, global_index(name));
}

static void expression(void);
static void statement(void);

static void primary(void) {
  if (accept("nil")) emit_constant(NIL);
  else if (accept("true")) emit_constant(BOOLEAN(true));
  else if (accept("false")) emit_constant(BOOLEAN(false));
  else if (accept("(")) expression(), expect(")");
  else if (accept("[")) expression(), expect(","), expression(), expect("]"), emit(PAIR);
  else {
    if (kind == NUMBER) {
      emit_constant(from_number(strtod(token.chars, NULL)));
    } else if (kind == STRING) {
      Slice *text = allocate(sizeof *text);
      *text = (Slice){token.chars + 1, token.length - 2};
      emit_constant(BOX(TEXT_TAG, text));
    } else if (kind == WORD) {
      emit_variable(token, LOCAL, GLOBAL);
    } else {
      complain("expected an expression");
    }
    advance();
  }
}

static void unary(void) {
  if (accept("!")) { unary(); emit(NOT); return; }
  if (accept("-")) { emit_constant(from_number(0)); unary(); emit(SUBTRACT); return; }
  for (primary();;) {
    if (accept("(")) {
      int count = 0;
      for (; !accept(")"); count++) {
        if (count > 0) expect(",");
        expression();
      }
      emit_with(CALL, count);
    } else if (accept(".")) {
      if (accept("head")) emit(HEAD);
      else expect("tail"), emit(TAIL);
    } else {
      return;
    }
  }
}

static void product(void) {
  for (unary();;) {
    if (accept("*")) unary(), emit(MULTIPLY);
    else if (accept("/")) unary(), emit(DIVIDE);
    else return;
  }
}

static void sum(void) {
  for (product();;) {
    if (accept("+")) product(), emit(ADD);
    else if (accept("-")) product(), emit(SUBTRACT);
    else return;
  }
}

static void expression(void) {
  for (sum();;) {
    if (accept("<")) sum(), emit(LESS);
    else if (accept(">=")) sum(), emit(LESS), emit(NOT);
    else if (accept("==")) sum(), emit(EQUAL);
    else if (accept("!=")) sum(), emit(EQUAL), emit(NOT);
    else return;
  }
}

static void block(void) {
  int outer = local_count;
  depth++;
  expect("{");
  while (!accept("}")) statement();
  for (; local_count > outer; local_count--) emit(DROP);
  depth--;
}

static void conditional(void) {
  expression();
  int skip = emit_with(JUMP_UNLESS, 0);
  block();
  if (accept("else")) {
    int past_else = emit_with(JUMP, 0);
    code[skip] = (uint16_t)here;
    skip = past_else;
    if (accept("if")) conditional();
    else block();
  }
  code[skip] = (uint16_t)here;
}

static void definition(void) {
  if (depth > 0) complain("a function cannot be defined in a block");
  Function *function = allocate(sizeof *function);
  function->name = expect_name();
  int skip = emit_with(JUMP, 0);
  in_function = true;
  for (expect("("); !accept(")"); add_local(expect_name())) {
    if (local_count > 0) expect(",");
  }
  function->arity = (uint16_t)local_count;
  function->start = (uint16_t)here;
  block();
  emit_constant(NIL);
  emit(RETURN);
  code[skip] = function->end = (uint16_t)here;
  local_count = 0;
  in_function = false;
  emit_constant(BOX(FUNCTION_TAG, function));
  declare(function->name);
}

static Slice assignment(void) {
  Slice name = expect_name();
  expect("=");
  expression();
  expect(";");
  return name;
}

static void statement(void) {
  if (accept("fn")) {
    definition();
  } else if (accept("if")) {
    conditional();
  } else if (accept("while")) {
    int start = here;
    expression();
    int skip = emit_with(JUMP_UNLESS, 0);
    block();
    emit_with(JUMP, start);
    code[skip] = (uint16_t)here;
  } else if (accept("let")) {
    declare(assignment());
  } else if (accept("set")) {
    emit_variable(assignment(), SET_LOCAL, SET_GLOBAL);
  } else {
    int opcode = accept("print") ? PRINT : accept("show") ? SHOW
               : in_function && accept("return") ? RETURN : DROP;
    expression();
    expect(";");
    emit(opcode);
  }
}

/* The machine */

typedef struct { const uint16_t *ip; Value *slots; } Frame;
enum { MOST_FRAMES = 1000, STACK_SIZE = 100000 };

static int fail(const uint16_t *ip, const char *message) {
  fprintf(stderr, "at %04x: %s\n", (int)(ip - code), message);
  return 1;
}

#define CHECK(ok, message) if (!(ok)) return fail(ip, message)
#define ARITHMETIC(operator, to_value) \
  CHECK(IS_NUMBER(sp[-2]) && IS_NUMBER(sp[-1]), "expected two numbers"); \
  sp[-2] = to_value(to_number(sp[-2]) operator to_number(sp[-1])); \
  sp--, ip++; \
  break

static int run(void) {
  Frame frames[MOST_FRAMES], *frame = frames;
  Value *globals = allocate(global_count * sizeof(Value));
  Value *stack = allocate(STACK_SIZE * sizeof(Value)), *sp = stack, *slots = stack;
  const uint16_t *ip = code;
  for (int i = 0; i < global_count; i++) globals[i] = NIL;
  for (;;) {
    switch (*ip) {
    case CONSTANT: *sp++ = constants[ip[1]]; ip += 2; break;
    case LOCAL: *sp++ = slots[ip[1]]; ip += 2; break;
    case GLOBAL: *sp++ = globals[ip[1]]; ip += 2; break;
    case SET_LOCAL: slots[ip[1]] = *--sp; ip += 2; break;
    case SET_GLOBAL: globals[ip[1]] = *--sp; ip += 2; break;
    case JUMP: ip = code + ip[1]; break;
    case JUMP_UNLESS: sp--; ip = TRUTHY(*sp) ? ip + 2 : code + ip[1]; break;
    case CALL: {
      int count = ip[1];
      CHECK(TAG(sp[-1 - count]) == FUNCTION_TAG, "expected a function");
      const Function *callee = UNBOX(Function, sp[-1 - count]);
      CHECK(count == callee->arity, "wrong number of arguments");
      CHECK(frame < frames + MOST_FRAMES && callee->end - callee->start < STACK_SIZE - (sp - stack),
            "stack overflow");
      *frame++ = (Frame){ip + 2, slots};
      slots = sp - count;
      ip = code + callee->start;
      break;
    }
    case RETURN:
      slots[-1] = sp[-1];
      sp = slots;
      frame--;
      ip = frame->ip;
      slots = frame->slots;
      break;
    case DROP: sp--; ip++; break;
    case PRINT: print_value(*--sp); printf("\n"); ip++; break;
    case SHOW:
      CHECK(TAG(sp[-1]) == FUNCTION_TAG, "expected a function");
      disassemble(UNBOX(Function, sp[-1]));
      sp--, ip++;
      break;
    case HALT: return 0;
    case ADD: ARITHMETIC(+, from_number);
    case SUBTRACT: ARITHMETIC(-, from_number);
    case MULTIPLY: ARITHMETIC(*, from_number);
    case DIVIDE: ARITHMETIC(/, from_number);
    case LESS: ARITHMETIC(<, BOOLEAN);
    case EQUAL: sp[-2] = BOOLEAN(same_value(sp[-2], sp[-1])); sp--, ip++; break;
    case NOT: sp[-1] = BOOLEAN(!TRUTHY(sp[-1])); ip++; break;
    case PAIR: {
      Pair *pair = allocate(sizeof *pair);
      *pair = (Pair){sp[-2], sp[-1]};
      sp[-2] = BOX(PAIR_TAG, pair);
      sp--, ip++;
      break;
    }
    case HEAD:
      CHECK(TAG(sp[-1]) == PAIR_TAG, "expected a pair");
      sp[-1] = UNBOX(Pair, sp[-1])->head;
      ip++;
      break;
    case TAIL:
      CHECK(TAG(sp[-1]) == PAIR_TAG, "expected a pair");
      sp[-1] = UNBOX(Pair, sp[-1])->tail;
      ip++;
      break;
    default: abort();
    }
  }
}

int main(void) {
  static char source[1 << 20];
  source[fread(source, 1, sizeof source - 1, stdin)] = 0;
  rest = source;
  for (advance(); kind != END;) statement();
  emit(HALT);
  return run();
}
