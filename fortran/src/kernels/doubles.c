/* Numbers of two doubles, whose sum has 106 bits, and plain ones for work that needs no noise. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arithmetic.h"
#include "base/noise.h"
#include "exact_steps.h"

/* The matrix is scaled to entries of about 1, and no noise is below this. So products cannot
 * underflow unseen: a matrix that needs more range fails the comparison, and gets long exponents. */
#define FLOOR 0x1p-470

#ifdef __AVX__
#include <immintrin.h>
/* This order spares pairs a shuffle across the parts of a register. */
#define NUMBER_IN(lane) ((lane) % 2 * (LANES / 2) + (lane) / 2)
#else
#define NUMBER_IN(lane) (lane)
#endif

#ifdef __AVX512F__
/* The first count numbers of x. */
static inline pair load(const double *x, int count)
{
    unsigned mask = (1u << 2 * count) - 1;
    vector a = _mm512_maskz_loadu_pd(mask, x);
    vector b = _mm512_maskz_loadu_pd(mask >> LANES, x + LANES);
    return (pair){_mm512_unpacklo_pd(a, b), _mm512_unpackhi_pd(a, b)};
}

static inline void store(pair x, int count, double *y)
{
    unsigned mask = (1u << 2 * count) - 1;
    _mm512_mask_storeu_pd(y, mask, _mm512_unpacklo_pd(x.high, x.low));
    _mm512_mask_storeu_pd(y + LANES, mask >> LANES, _mm512_unpackhi_pd(x.high, x.low));
}
#else
/* The first count numbers of x. Other lanes repeat the first. */
static inline pair load(const double *x, int count)
{
    pair result = {{0}, {0}};
#ifdef __AVX__
    if (count == LANES) {
        vector a = _mm256_loadu_pd(x), b = _mm256_loadu_pd(x + LANES);
        return (pair){_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b)};
    }
#endif
    EACH_LANE {
        int i = NUMBER_IN(l) < count ? NUMBER_IN(l) : 0;
        result.high[l] = x[2 * i];
        result.low[l] = x[2 * i + 1];
    }
    return result;
}

static inline void store(pair x, int count, double *y)
{
    EACH_LANE if (NUMBER_IN(l) < count) {
        y[2 * NUMBER_IN(l) + 1] = x.low[l];
        y[2 * NUMBER_IN(l)] = x.high[l];
    }
}
#endif

static void convert(const arithmetic *a, int m, const double *x, const int64_t *shifts, void *numbers)
{
    double *y = numbers;
    for (int i = 0; i < m; i++, y += a->words) {
        uint64_t bits = (uint64_t)(shifts[i] + 1023) << 52;
        double factor;
        memcpy(&factor, &bits, sizeof factor);
        double scaled = llabs(shifts[i]) < 1023 ? x[i] * factor : ldexp(x[i], (int)shifts[i]);
        y[a->words - 1] = 0;
        y[0] = x[i] == 0 ? 0 : fabs(scaled) < FLOOR ? FLOOR : scaled;
    }
}

/* Numbers first .. first + rows - 1. It is compiled anew for a constant rows. */
static inline __attribute__((always_inline)) void combine_lanes(int first, int rows, int count, const term *terms,
                                                                const double *weights, const double *noise, double *y)
{
    y += 2 * first;
    pair sum = load(y, rows);
    /* Tiny terms add up in low, and meet the rest only together with the noise. So they are not all rounded away. */
    vector low = {0}, bound = absolute(sum.high);
    for (int t = 0; t < count; t++) {
        pair x = load((const double *)terms[t].column + 2 * first, rows);
        pair weight = {repeated(weights[2 * t]), repeated(weights[2 * t + 1])};
        /* As exact_sum, with the product's own error taken in. */
        vector product = x.high * weight.high, next = sum.high + product, part = next - sum.high;
        vector rest = multiply_add(x.low, weight.high, product_minus(x.high, weight.high, part));
        low += (sum.high - (next - part)) + multiply_add(x.high, weight.low, rest);
        sum.high = next;
        bound += absolute(product);
    }

    vector size = bound * 0x1p-104 + (vector)((bound != 0) & (bit_vector)repeated(FLOOR)), random;
    memcpy(&random, noise, sizeof random);
    pair before = exact_sum(sum.high, sum.low), after = exact_sum(before.high, low);
    store(exact_sum(after.high, before.low + (after.low + size * random)), rows, y);
}

static void combine(arithmetic *a, int m, int count, const term *terms, void *y)
{
    enum { STRIP = 256 };
    double weights[2 * MOST_TERMS], noise[STRIP];
    for (int t = 0; t < count; t++) {
        const double *weight = terms[t].weight;
        weights[2 * t] = terms[t].sign * weight[0];
        weights[2 * t + 1] = terms[t].sign * weight[1];
    }
    for (int i = 0; i < m; i += LANES) {
        if (i % STRIP == 0)
            draw(&a->drawn, m - i < STRIP ? (m - i + LANES - 1) / LANES * LANES : STRIP, noise);
        if (m - i >= LANES)
            combine_lanes(i, LANES, count, terms, weights, noise + i % STRIP, y);
        else
            combine_lanes(i, m - i, count, terms, weights, noise + i % STRIP, y);
    }
}

static void combine_plainly(arithmetic *a, int m, int count, const term *terms, void *numbers)
{
    (void)a;
    double *restrict y = numbers;
    for (int t = 0; t < count; t += 2) {
        const term first = terms[t], second = terms[t + 1 < count ? t + 1 : t];
        const double *u = first.column, of_u = first.sign * *(const double *)first.weight;
        const double *v = second.column, of_v = t + 1 < count ? second.sign * *(const double *)second.weight : 0;
        for (int i = 0; i < m; i++)
            y[i] += u[i] * of_u + v[i] * of_v;
    }
}

static void negate(const arithmetic *a, int m, void *numbers)
{
    double *x = numbers;
    for (int i = 0; i < m * a->words; i++)
        x[i] = 0 - x[i];
}

static void invert(const arithmetic *a, const void *number, void *result)
{
    const double *x = number;
    double *y = result;
    y[0] = 1 / x[0];
    vector excess = product_minus(repeated(x[0]), repeated(y[0]), repeated(1));
    if (a->words == 2)
        y[1] = -y[0] * (excess[0] + x[1] * y[0]);
}

/* The bits of a double, read as an integer, follow its logarithm. */
static void measure(const arithmetic *a, int m, const void *numbers, double *sizes)
{
    const double *x = numbers;
    for (int i = 0; i < m; i++, x += a->words) {
        uint64_t bits;
        memcpy(&bits, x, sizeof bits);
        double size = bits << 1 ? (int32_t)(bits << 1 >> 33) * 0x1p-20 - 1023 : NO_SIZE;
        sizes[i] = size > sizes[i] ? size : sizes[i];
    }
}

static double approximate(const arithmetic *a, const void *number, int64_t *power)
{
    (void)a;
    *power = 0;
    return *(const double *)number;
}

/* Makes a the arithmetic of one or two doubles. */
void WITH_ISA(pfaffian_use_doubles)(arithmetic *a, int words)
{
    static const operations tables[] = {{convert, combine_plainly, negate, invert, measure, approximate},
                                        {convert, combine, negate, invert, measure, approximate}};
    a->operations = tables + words - 1;
    a->words = words;
    a->bits = 53 * words;
}
