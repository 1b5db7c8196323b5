/* The inner loops of long_product.fypp.
 *
 * A sum starts from an offset that is larger than its terms. Then what each step rounds away can be found exactly, in
 * two operations, and goes to a second sum. After a block of terms the first sum is put aside, so that the offset can
 * stay small. */
#include "exact_steps.h"

enum { STRIP = 8, WIDEST = LANES == 8 ? 8 : 4 };

/* For one vector of rows. It is compiled anew for each constant number of columns. */
static inline __attribute__((always_inline)) void add_tile(int columns, int rows, int depth, int block, const double *strip,
                                                           const double *y, int64_t ldy, const double *offsets, double *r,
                                                           int64_t ldr)
{
    vector sum[WIDEST], low[WIDEST];
    pair aside[WIDEST];
    for (int j = 0; j < columns; j++)
        low[j] = aside[j].high = aside[j].low = (vector){0};

    for (int first = 0; first < depth; first += block) {
#pragma GCC unroll 8
        for (int j = 0; j < columns; j++) {
            sum[j] = offsets[j] + low[j];
            low[j] -= sum[j] - offsets[j];
        }
        for (int l = first, end = depth - first < block ? depth : first + block; l < end; l++) {
            vector entries = load_vector(strip + (int64_t)l * STRIP);
#pragma GCC unroll 8
            for (int j = 0; j < columns; j++) {
                vector weight = repeated(y[l + j * ldy]), next = multiply_add(entries, weight, sum[j]);
                low[j] += product_minus(entries, weight, next - sum[j]);
                sum[j] = next;
            }
        }
#pragma GCC unroll 8
        for (int j = 0; j < columns; j++) {
            /* All these are whole multiples of the last bit of half the offset, so their small remainders add up exactly. */
            pair total = exact_sum(aside[j].high, sum[j] - offsets[j]);
            aside[j] = (pair){total.high, aside[j].low + total.low};
        }
    }

#pragma GCC unroll 8
    for (int j = 0; j < columns; j++) {
        pair total = exact_sum(aside[j].high, aside[j].low);
        for (int i = 0; i < rows; i++)
            r[i + j * ldr] = ((r[i + j * ldr] + total.high[i]) + total.low[i]) + low[j][i];
    }
}

/* Adds strip times y to the first rows of r. The offset of a column is more than twice any sum of block of its terms. */
void WITH_ISA(pfaffian_add_long_product)(int rows, int columns, int depth, int block, const double strip[], const void *y,
                                         int64_t ldy, const double offsets[], void *r, int64_t ldr)
{
    for (int i = 0; i < rows; i += LANES) {
        int count = rows - i < LANES ? rows - i : LANES, j = 0;
#define ADD_TILES(width)                 \
    for (; j + width <= columns; j += width) \
    add_tile(width, count, depth, block, strip + i, (const double *)y + j * ldy, ldy, offsets + j, (double *)r + i + j * ldr, ldr)
        ADD_TILES(WIDEST);
        ADD_TILES(2);
        ADD_TILES(1);
    }
}
