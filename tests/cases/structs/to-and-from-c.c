#include <stddef.h>
#include <stdint.h>

struct vec2 { double x, y; };
struct small { uint8_t a; float b; };
struct body { char tag; struct vec2 position; int16_t ids[3]; struct vec2 trail[2]; uint8_t last; };
struct world { int count; struct body first; };

struct vec2 scale(struct vec2 v, double by) {
  v.x *= by;
  v.y *= by;
  return v;
}

struct small bump(struct small s) {
  s.a++;
  s.b++;
  return s;
}

struct body moved(struct body b, struct vec2 by) {
  b.position.y += by.y;
  b.trail[1].x += by.x;
  b.ids[2]--;
  return b;
}

void fill(struct body *bodies, long count) {
  for (long i = 0; i < count; i++) {
    bodies[i].tag = (char)('a' + i);
    bodies[i].position.y = 0.5 + (double)i;
    bodies[i].ids[2] = (int16_t)(-7 - i);
    bodies[i].trail[1].x = 3.0;
    bodies[i].last = 200;
  }
}

void populate(struct world *w) {
  w->count = -1;
  fill(&w->first, 1);
}

struct vec2 apply_twice(struct vec2 (*step)(struct vec2, struct small), struct vec2 v) {
  struct small s = {0, 0.25f};
  return step(step(v, s), s);
}

long measure(long which) {
  static const size_t facts[] = {sizeof(struct body), offsetof(struct body, position),
                                 offsetof(struct body, trail), sizeof(struct world)};
  return (long)facts[which];
}
