/* Sums and products of vectors, with what they round away. The compiler must not fuse products and sums by itself here. */
#ifndef PFAFFIAN_EXACT_STEPS_H
#define PFAFFIAN_EXACT_STEPS_H
#include <math.h>
#include <stdint.h>

#if defined __AVX512F__
#define LANES 8
#elif defined __AVX__
#define LANES 4
#else
#define LANES 2
#endif
#define EACH_LANE for (int l = 0; l < LANES; l++)

typedef double vector __attribute__((vector_size(8 * LANES)));
typedef int64_t bit_vector __attribute__((vector_size(8 * LANES)));

typedef struct {
    vector high, low;
} pair;

/* At any address of a double. For AVX2, GCC would split a memcpy into halves. */
typedef vector loose_vector __attribute__((aligned(8), may_alias));

static inline vector load_vector(const double *x)
{
    return *(const loose_vector *)x;
}

static inline void store_vector(vector x, double *to)
{
    *(loose_vector *)to = x;
}

static inline vector repeated(double x)
{
    return x - (vector){0};
}

static inline vector absolute(vector x)
{
    return (vector)((bit_vector)x & INT64_MAX);
}

static inline pair exact_sum(vector x, vector y)
{
    vector sum = x + y, part = sum - x;
    return (pair){sum, (x - (sum - part)) + (y - part)};
}

#ifdef __FP_FAST_FMA
static inline vector multiply_add(vector x, vector y, vector z)
{
    vector result;
#pragma omp simd
    EACH_LANE result[l] = fma(x[l], y[l], z[l]);
    return result;
}

/* x y - z, as if the product were not rounded. */
static inline vector product_minus(vector x, vector y, vector z)
{
    return multiply_add(x, y, -z);
}
#else
static inline vector multiply_add(vector x, vector y, vector z)
{
    return x * y + z;
}

static inline pair halves(vector x)
{
    vector spread = x * (0x1p27 + 1), high = spread - (spread - x);
    return (pair){high, x - high};
}

/* Dekker's method: products of halves are exact. */
static inline vector product_minus(vector x, vector y, vector z)
{
    pair a = halves(x), b = halves(y);
    vector product = x * y;
    return (product - z) + (((a.high * b.high - product) + a.high * b.low + a.low * b.high) + a.low * b.low);
}
#endif

#endif
