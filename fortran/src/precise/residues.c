/* Residues modulo a prime below 2^63. A double is a fraction whose denominator is a power of two,
 * so it has one for every odd prime. */
#include <math.h>
#include <string.h>

#include "arithmetic.h"

typedef unsigned __int128 wide;

static uint64_t times(uint64_t x, uint64_t y, uint64_t modulus)
{
    return (wide)x * y % modulus;
}

static uint64_t power_of(uint64_t base, uint64_t exponent, uint64_t modulus)
{
    uint64_t result = 1;
    for (; exponent; exponent >>= 1, base = times(base, base, modulus))
        if (exponent & 1)
            result = times(result, base, modulus);
    return result;
}

static uint64_t opposite(uint64_t x, uint64_t prime)
{
    return x ? prime - x : 0;
}

static void convert(const arithmetic *a, int m, const double *x, const int *shifts, void *numbers)
{
    uint64_t *y = numbers;
    for (int i = 0; i < m; i++) {
        int exponent;
        y[i] = (uint64_t)(frexp(fabs(x[i]), &exponent) * 0x1p53);
        if (!y[i])
            continue;
        int zeros = __builtin_ctzll(y[i]);
        int64_t power = (int64_t)exponent - 53 + zeros + shifts[i];
        uint64_t scale = power < 0 ? power_of(a->prime / 2 + 1, -power, a->prime) : power_of(2, power, a->prime);
        y[i] = times(y[i] >> zeros, scale, a->prime);
        y[i] = x[i] < 0 ? opposite(y[i], a->prime) : y[i];
    }
}

static void combine(arithmetic *a, int m, int count, const term *terms, void *numbers)
{
    uint64_t *y = numbers, weights[MOST_TERMS];
    for (int t = 0; t < count; t++) {
        uint64_t weight = *(const uint64_t *)terms[t].weight;
        weights[t] = terms[t].sign < 0 ? opposite(weight, a->prime) : weight;
    }
    for (int i = 0; i < m && count; i++) {
        wide sum = y[i];
        uint64_t carries = 0;
        for (int t = 0; t < count; t++)
            carries += __builtin_add_overflow(sum, (wide)((const uint64_t *)terms[t].column)[i] * weights[t], &sum);
        wide upper = ((wide)carries << 64 | sum >> 64) % a->prime;
        y[i] = (upper << 64 | (uint64_t)sum) % a->prime;
    }
}

static void negate(const arithmetic *a, int m, void *numbers)
{
    uint64_t *x = numbers;
    for (int i = 0; i < m; i++)
        x[i] = opposite(x[i], a->prime);
}

static void invert(const arithmetic *a, const void *x, void *y)
{
    *(uint64_t *)y = power_of(*(const uint64_t *)x, a->prime - 2, a->prime);
}

/* Any residue but zero is as good a pivot as another. */
static void measure(const arithmetic *a, int m, const void *numbers, double *sizes)
{
    (void)a;
    for (int i = 0; i < m; i++)
        if (((const uint64_t *)numbers)[i])
            sizes[i] = 0;
}

static double approximate(const arithmetic *a, const void *x, int64_t *power)
{
    (void)a;
    *power = 0;
    return *(const uint64_t *)x != 0;
}

/* Miller and Rabin's test, for a large n that is 3 modulo 4. These bases decide it below 2^64. */
static int is_prime(uint64_t n)
{
    static const uint64_t bases[] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};
    enum { COUNT = sizeof bases / sizeof *bases };
    for (int k = 0; k < COUNT; k++)
        if (n % bases[k] == 0)
            return 0;
    for (int k = 0; k < COUNT; k++) {
        uint64_t x = power_of(bases[k], n / 2, n);
        if (x != 1 && x != n - 1)
            return 0;
    }
    return 1;
}

static uint64_t stirred(uint64_t state, uint64_t word)
{
    wide product = (wide)(state ^ word) * 0x9e3779b97f4a7c15u;
    return (uint64_t)(product >> 64) ^ (uint64_t)product;
}

/* A prime of 63 bits that is drawn from the entries themselves, so that no family of matrices can
 * be built around it. It is 3 modulo 4, which makes the complex residues a field too. */
void pfaffian_use_residues(arithmetic *a, int64_t count, const double *entries)
{
    static const operations table = {convert, combine, negate, invert, measure, approximate};
    uint64_t state = 1, word;
    for (int64_t i = 0; i < count; i++) {
        memcpy(&word, entries + i, sizeof word);
        state = stirred(state + 1, word);
    }
    for (word = 0; !is_prime(a->prime = state >> 1 | (uint64_t)1 << 62 | 3);)
        state = stirred(state, ++word);
    a->operations = &table;
    a->words = 1;
    a->bits = 0;
}
