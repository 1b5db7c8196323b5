#include "base/noise.h"

void WITH_ISA(pfaffian_draw)(int64_t *counter, int count, double *x)
{
    draw(counter, count, x);
}
