/* What runs from reset until `main`, and after it. board.ld places the symbols. */

#include <stddef.h>
#include <stdint.h>

extern char data_image[], data_start[], data_end[], zeros_end[], stack_top[];
int main(void);
void reset(void);

/* What a C compiler for Arm calls in place of memset, to clear aligned memory. */
void __aeabi_memclr4(void *memory, size_t size) {
  for (volatile char *byte = memory; size > 0; size--) *byte++ = 0;
}

void reset(void) {
  volatile uint32_t *const reset_control = (volatile uint32_t *)0xe000ed0c;
  const char *from = data_image;
  for (volatile char *to = data_start; to < data_end; to++) *to = *from++;
  __aeabi_memclr4(data_end, (size_t)(zeros_end - data_end));
  main();
  /* Asks for a reset, at which `qemu -no-reboot` exits. */
  *reset_control = 0x05fa0004;
  for (;;) continue;
}

__attribute__((section(".vectors"), used)) static const struct {
  char *stack;
  void (*reset)(void);
} vectors = {stack_top, reset};
