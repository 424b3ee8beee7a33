struct vec2 { double x, y; };

static inline struct vec2 scale(struct vec2 v, float by) {
  struct vec2 scaled = {v.x * by, v.y * by};
  return scaled;
}

static inline void flip(struct vec2 *v) {
  double x = v->x;
  v->x = v->y;
  v->y = x;
}
