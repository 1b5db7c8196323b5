/* Floating-point numbers of any length with 64-bit exponents, on GMP's functions for natural
 * numbers. Up to MOST_LIMBS those allocate nothing, so GMP cannot end the process. A sum of products
 * is added up in fixed point and rounded once. */
#include <gmp.h>
#include <math.h>
#include <string.h>

#include "base/arithmetic.h"
#include "base/noise.h"

#if GMP_NUMB_BITS != 64
#error "pfaffian needs a 64-bit platform"
#endif

/* sign times digits, as a fraction of 1, times 2^(64 top_limb(size)). The last digit is not zero,
 * and the modulus is at least 2^(size - 1) and less than 2^size. */
typedef struct {
    int64_t sign, size;
    mp_limb_t digits[];
} number;

#define LIMBS(a) ((a)->words - 2)

/* Up to so many limbs, calling GMP costs more than a product. */
enum { FEW_LIMBS = 10 };

static inline number *element(const arithmetic *a, const void *numbers, int i)
{
    return (number *)((const int64_t *)numbers + (int64_t)i * a->words);
}

static inline int64_t top_limb(int64_t size)
{
    return (size + 63) >> 6;
}

/* y = sign digits 2^(64 bottom), cut to length. */
static void store(const arithmetic *a, int64_t sign, const mp_limb_t *digits, int count, int64_t bottom, number *y)
{
    while (count && !digits[count - 1])
        count--;
    y->sign = count ? sign : 0;
    y->size = count ? 64 * (bottom + count) - __builtin_clzll(digits[count - 1]) : 0;
    for (int i = 0, from = count - LIMBS(a); i < LIMBS(a); i++, from++)
        y->digits[i] = from < 0 ? 0 : digits[from];
}

/* Places magnitude 2^power in two limbs, and returns the place of the lower. */
static int64_t spread(uint64_t magnitude, int64_t power, mp_limb_t two[2])
{
    int shift = power & 63;
    two[0] = magnitude << shift;
    two[1] = shift ? magnitude >> (64 - shift) : 0;
    return power >> 6;
}

static void convert(const arithmetic *a, int m, const double *x, const int64_t *shifts, void *y)
{
    for (int i = 0; i < m; i++) {
        int exponent;
        mp_limb_t two[2];
        uint64_t magnitude = (uint64_t)(frexp(fabs(x[i]), &exponent) * 0x1p53);
        int64_t bottom = spread(magnitude, (int64_t)exponent - 53 + shifts[i], two);
        store(a, x[i] < 0 ? -1 : 1, two, 2, bottom, element(a, y, i));
    }
}

/* Adds sign digits 2^(64 offset) to a sum in two's complement, and drops what lies below it. */
static inline void accumulate(mp_limb_t *sum, int length, int64_t sign, const mp_limb_t *digits, int64_t count,
                              int64_t offset)
{
    if (offset < 0) {
        if ((count += offset) <= 0)
            return;
        digits -= offset;
        offset = 0;
    }
    if (sign > 0)
        mpn_add(sum + offset, sum + offset, length - offset, digits, count);
    else
        mpn_sub(sum + offset, sum + offset, length - offset, digits, count);
}

/* The sum of products of two limbs. */
typedef struct {
    unsigned __int128 low;
    mp_limb_t high;
} wide_sum;

static inline void add_to(wide_sum *sum, unsigned __int128 low, mp_limb_t high)
{
    sum->low += low;
    sum->high += high + (sum->low < low);
}

/* Adds the products of the terms' numbers i to a sum that starts at the limb bottom. Each place has a sum of its own for
 * either sign, so carries travel once for all terms. It is compiled anew for each constant number of limbs. */
static inline __attribute__((always_inline)) void add_short_products(const arithmetic *a, const int limbs, int i, int count,
                                                                     const term *terms, int64_t bottom, mp_limb_t *sum)
{
    /* The first place is the one below the sum. */
    wide_sum places[2][FEW_LIMBS + 4];
    for (int k = 0; k < limbs + 4; k++)
        places[0][k] = places[1][k] = (wide_sum){0};
    for (int t = 0; t < count; t++) {
        const number *x = element(a, terms[t].column, i), *weight = terms[t].weight;
        if (!x->sign)
            continue;
        wide_sum *own = places[terms[t].sign * x->sign * weight->sign < 0];
        int64_t offset = top_limb(x->size) + top_limb(weight->size) - 2 * limbs - bottom + 1;
#pragma GCC unroll 16
        for (int k = 2 * limbs - 2; k >= limbs - 3; k--) {
            if (k + offset < 0)
                break;
            wide_sum products = {0};
#pragma GCC unroll 16
            for (int j = k < limbs ? 0 : k - limbs + 1; j <= k && j < limbs; j++)
                add_to(&products, (unsigned __int128)x->digits[j] * weight->digits[k - j], 0);
            add_to(own + k + offset, products.low, products.high);
        }
    }
    for (int negative = 0; negative < 2; negative++) {
        mp_limb_t digits[FEW_LIMBS + 4];
        wide_sum running = {0};
        for (int k = 0; k < limbs + 4; k++) {
            add_to(&running, places[negative][k].low, places[negative][k].high);
            digits[k] = (mp_limb_t)running.low;
            running = (wide_sum){running.low >> 64 | (unsigned __int128)running.high << 64, 0};
        }
        accumulate(sum, limbs + 3, negative ? -1 : 1, digits, limbs + 4, -1);
    }
}

/* The same by GMP, which is the faster for many limbs. */
static void add_long_products(const arithmetic *a, int i, int count, const term *terms, int64_t bottom, mp_limb_t *sum)
{
    const int limbs = LIMBS(a);
    mp_limb_t product[2 * MOST_LIMBS];
    for (int t = 0; t < count; t++) {
        const number *x = element(a, terms[t].column, i), *weight = terms[t].weight;
        /* Digits too low to reach the sum are left out, and so are the zeros of a weight that came from a double. */
        int64_t offset = top_limb(x->size) + top_limb(weight->size) - 2 * limbs - bottom;
        int64_t skip = -offset - limbs > 0 ? -offset - limbs : 0, weight_skip = skip;
        if (!x->sign || skip >= limbs)
            continue;
        while (!weight->digits[weight_skip])
            weight_skip++;
        mpn_mul(product, x->digits + skip, limbs - skip, weight->digits + weight_skip, limbs - weight_skip);
        accumulate(sum, limbs + 3, terms[t].sign * x->sign * weight->sign, product, 2 * limbs - skip - weight_skip,
                   offset + skip + weight_skip);
    }
}

static void add_products(const arithmetic *a, int i, int count, const term *terms, int64_t bottom, mp_limb_t *sum)
{
#define CASE(limbs) case limbs: add_short_products(a, limbs, i, count, terms, bottom, sum); break
    switch (count > 1 ? LIMBS(a) : 0) {
        CASE(4); CASE(5); CASE(6); CASE(7); CASE(8); CASE(9); CASE(FEW_LIMBS);
    default:
        add_long_products(a, i, count, terms, bottom, sum);
    }
}

static void combine(arithmetic *a, int m, int count, const term *terms, void *numbers)
{
    const int limbs = LIMBS(a), length = limbs + 3;
    mp_limb_t sum[MOST_LIMBS + 3];

    for (int i = 0; i < m; i++) {
        number *y = element(a, numbers, i);
        int64_t size = y->sign ? y->size : INT64_MIN;
        for (int t = 0; t < count; t++) {
            const number *x = element(a, terms[t].column, i), *weight = terms[t].weight;
            if (x->sign && x->size + weight->size > size)
                size = x->size + weight->size;
        }
        if (size == INT64_MIN)
            continue;

        const int64_t bottom = top_limb(size) - limbs - 1;
        memset(sum, 0, length * sizeof *sum);
        if (y->sign)
            accumulate(sum, length, y->sign, y->digits, limbs, top_limb(y->size) - limbs - bottom);
        add_products(a, i, count, terms, bottom, sum);

        mp_limb_t two[2];
        int64_t noise = noise_bits((uint32_t)a->drawn++);
        int64_t offset = spread(noise < 0 ? -noise : noise + 1, size - a->bits - 31, two) - bottom;
        accumulate(sum, length, noise < 0 ? -1 : 1, two, 2, offset);

        int negative = sum[length - 1] >> 63;
        if (negative)
            mpn_neg(sum, sum, length);
        store(a, negative ? -1 : 1, sum, length, bottom, y);
    }
}

static void negate(const arithmetic *a, int m, void *x)
{
    for (int i = 0; i < m; i++)
        element(a, x, i)->sign *= -1;
}

static void invert(const arithmetic *a, const void *given, void *y)
{
    const number *x = given;
    const int limbs = LIMBS(a);
    mp_limb_t one[2 * MOST_LIMBS + 1], quotient[MOST_LIMBS + 2];
    memset(one, 0, 2 * limbs * sizeof *one);
    one[2 * limbs] = 1;
    mpn_tdiv_qr(quotient, one, 0, one, 2 * limbs + 1, x->digits, limbs);
    store(a, x->sign, quotient, limbs + 2, -limbs - top_limb(x->size), y);
}

static void measure(const arithmetic *a, int m, const void *numbers, double *sizes)
{
    for (int i = 0; i < m; i++) {
        const number *x = element(a, numbers, i);
        if (x->sign && x->size > sizes[i])
            sizes[i] = (double)x->size;
    }
}

static double approximate(const arithmetic *a, const void *given, int64_t *power)
{
    const number *x = given;
    const mp_limb_t *last = x->digits + LIMBS(a) - 1;
    int shift = -x->size & 63;
    uint64_t leading = shift ? last[0] << shift | last[-1] >> (64 - shift) : last[0];
    *power = x->size;
    return x->sign * (double)leading * 0x1p-64;
}

/* About the base-2 logarithm of |one - other|, or NO_SIZE. The first has fewer limbs. */
double pfaffian_size_of_difference(const arithmetic *shorter, const int64_t one[], const arithmetic *longer, const int64_t other[])
{
    const number *x = element(shorter, one, 0), *y = element(longer, other, 0);
    if (!x->sign || !y->sign)
        return x->sign ? x->size : y->sign ? y->size : NO_SIZE;
    int length = LIMBS(longer) + 1;
    int64_t bottom = top_limb(x->size > y->size ? x->size : y->size) - LIMBS(longer);
    mp_limb_t sum[MOST_LIMBS + 1];
    memset(sum, 0, length * sizeof *sum);
    accumulate(sum, length, x->sign, x->digits, LIMBS(shorter), top_limb(x->size) - LIMBS(shorter) - bottom);
    accumulate(sum, length, -y->sign, y->digits, LIMBS(longer), top_limb(y->size) - LIMBS(longer) - bottom);
    if (sum[length - 1] >> 63)
        mpn_neg(sum, sum, length);
    while (length && !sum[length - 1])
        length--;
    return length ? 64.0 * (bottom + length) - __builtin_clzll(sum[length - 1]) : NO_SIZE;
}

/* x = the sum of digits[k] 2^(power + k DIGIT_BITS). Each digit has the sign of x. */
void pfaffian_export_digits(const arithmetic *a, const int64_t words[], double digits[MOST_DIGITS], int64_t *power)
{
    const number *x = element(a, words, 0);
    for (int k = 0; k < MOST_DIGITS; k++) {
        int limb = k * DIGIT_BITS / 64;
        unsigned __int128 two = limb + 1 < LIMBS(a) ? x->digits[limb + 1] : 0;
        two = two << 64 | (limb < LIMBS(a) ? x->digits[limb] : 0);
        digits[k] = (double)(x->sign * (int64_t)(two >> k * DIGIT_BITS % 64 & ((INT64_C(1) << DIGIT_BITS) - 1)));
    }
    *power = 64 * (top_limb(x->size) - LIMBS(a));
}

/* The last digit may hold a single bit, and the noise stands a few bits above the rounding. */
void pfaffian_use_limbs(arithmetic *a, int limbs)
{
    static const operations table = {convert, combine, negate, invert, measure, approximate};
    a->operations = &table;
    a->words = limbs + 2;
    a->bits = 64 * (limbs - 1) - 4;
}
