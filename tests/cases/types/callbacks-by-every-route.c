#include <stdint.h>
typedef float (*scale)(float);
float third(float x) { return x / 3; }
double call_float(scale f) { return f(9); }
double call_double(double (*f)(double)) { return f(9); }
double call_second(scale *all) { return all[1](9); }
double call_maker(scale (*make)(void)) { return make()(9); }
scale c_function(void) { return third; }
double call_split(uint8_t (*f)(int8_t, float *)) {
  float fraction;
  uint8_t whole = f(-1, &fraction);
  return whole + fraction;
}
