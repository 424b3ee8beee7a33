#define WIDE_FLAG 0x300
#define WIDE_LETTER 321
#define THREE 3
#define HALVE(x) ((x) / 2)
#define DOUBLE_IN_PLACE(x) ((x) *= 2)
static double scale = 1.25;
static inline long flag_byte(char flag) { return flag; }
static inline long code_of(long letter) { return letter; }
