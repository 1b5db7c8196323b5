#include "noise.h"

void pfaffian_draw(int64_t *counter, int count, double *x)
{
    draw(counter, count, x);
}
