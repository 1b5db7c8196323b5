#ifndef PFAFFIAN_NOISE_H
#define PFAFFIAN_NOISE_H
#include <stdint.h>

/* Two rounds of multiplying and folding make neighbouring places look unrelated. */
static inline int32_t noise_bits(uint32_t place)
{
    uint32_t h = place + 0x6a09e667u;
    h = (h ^ h >> 16) * 0x9e3779b1u;
    h = (h ^ h >> 15) * 0xbb67ae85u;
    return (int32_t)(h ^ h >> 16);
}

/* Numbers spread evenly over (-1, 1). They depend on the counter alone, so every result can be
 * reproduced. */
static inline void draw(int64_t *counter, int count, double *x)
{
    uint32_t start = (uint32_t)*counter;
    for (int i = 0; i < count; i++)
        x[i] = (noise_bits(start + (uint32_t)i) + 0.5) * 0x1p-31;
    *counter += count;
}

#endif
