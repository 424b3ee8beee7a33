#include <stdint.h>

struct packet {
  uint8_t kind;
  int16_t length;
  float weight;
  int serial;
  uint16_t *data;
};

void scramble(struct packet *packet)
{
  packet->kind += 250;
  packet->length *= 2;
  packet->weight += 1;
  packet->serial -= 1;
  packet->data[1] -= 5;
}

float halve(float x) { return x / 2; }

int minus_one(uint8_t *byte)
{
  *byte = 255;
  return -1;
}
