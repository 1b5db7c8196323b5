#include "base/noise.h"

/* Fills x as noise.h describes, and advances the counter. */
void WITH_ISA(pfaffian_draw)(int64_t *counter, int count, double x[])
{
    draw(counter, count, x);
}
