/* Residues modulo a prime below 2^63. A double is a fraction whose denominator is a power of two,
 * so it has one for every odd prime. */
#include <math.h>
#include <string.h>

#include "base/arithmetic.h"

typedef unsigned __int128 wide;

static uint64_t times(uint64_t x, uint64_t y, uint64_t modulus)
{
    return modulus >> 32 ? (wide)x * y % modulus : x * y % modulus;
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

static void convert(const arithmetic *a, int m, const double *x, const int64_t *shifts, void *numbers)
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

/* Of carries 2^128 + sum, by Shoup's multiplication, which needs no division. */
static inline uint64_t reduced(const arithmetic *a, wide sum, uint64_t carries)
{
    const uint64_t words[] = {(uint64_t)sum, (uint64_t)(sum >> 64), carries}, prime = a->prime;
    uint64_t total = 0;
    for (int k = 0; k < 3; k++) {
        uint64_t part = words[k] * a->powers[k] - (uint64_t)((wide)words[k] * a->quotients[k] >> 64) * prime;
        total += part < prime ? part : part - prime;
        total = total < prime ? total : total - prime;
    }
    return total;
}

static void combine(arithmetic *a, int m, int count, const term *terms, void *numbers)
{
    uint64_t *y = numbers, weights[MOST_TERMS + 3];
    const uint64_t *columns[MOST_TERMS + 3];
    for (int t = 0; t < (count + 3) / 4 * 4; t++) {
        uint64_t weight = t < count ? *(const uint64_t *)terms[t].weight : 0;
        weights[t] = weight && terms[t].sign < 0 ? a->prime - weight : weight;
        columns[t] = terms[t < count ? t : 0].column;
    }
    for (int i = 0; i < m && count; i++) {
        wide sum = y[i];
        uint64_t carries = 0;
        for (int t = 0; t < count; t += 4) {
            /* So many products of 63 bits cannot carry. */
            wide four = (wide)columns[t][i] * weights[t] + (wide)columns[t + 1][i] * weights[t + 1]
                      + (wide)columns[t + 2][i] * weights[t + 2] + (wide)columns[t + 3][i] * weights[t + 3];
            sum += four;
            carries += sum < four;
        }
        y[i] = reduced(a, sum, carries);
    }
}

static void negate(const arithmetic *a, int m, void *numbers)
{
    uint64_t *x = numbers;
    for (int i = 0; i < m; i++)
        x[i] = opposite(x[i], a->prime);
}

/* By Euclid's algorithm, for x from 1 to prime - 1. The result may be negative, and is at most half the prime in size. */
int64_t pfaffian_inverse_modulo(int64_t x, int64_t prime)
{
    int64_t inverse = 1;
    for (int64_t earlier_x = prime, earlier = 0; x > 1;) {
        const int64_t remainder = earlier_x % x, next = earlier - earlier_x / x * inverse;
        earlier_x = x, earlier = inverse;
        x = remainder, inverse = next;
    }
    return inverse;
}

static void invert(const arithmetic *a, const void *x, void *y)
{
    int64_t inverse = pfaffian_inverse_modulo(*(const int64_t *)x, a->prime);
    *(uint64_t *)y = inverse < 0 ? inverse + a->prime : inverse;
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

/* Miller and Rabin's test, with bases that decide it below 2^64. */
int pfaffian_is_prime(uint64_t n)
{
    static const uint64_t bases[] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};
    enum { COUNT = sizeof bases / sizeof *bases };
    if (n < 2)
        return 0;
    for (int k = 0; k < COUNT; k++)
        if (n % bases[k] == 0)
            return n == bases[k];
    int twos = __builtin_ctzll(n - 1);
    /* For small numbers, the first three do. */
    for (int k = 0; k < (n < 25326001 ? 3 : COUNT); k++) {
        uint64_t x = power_of(bases[k], n >> twos, n);
        if (x == 1)
            continue;
        for (int squarings = 1; squarings < twos && x != n - 1; squarings++)
            x = times(x, x, n);
        if (x != n - 1)
            return 0;
    }
    return 1;
}

static uint64_t stirred(uint64_t state, uint64_t word)
{
    wide product = (wide)(state ^ word) * 0x9e3779b97f4a7c15u;
    return (uint64_t)(product >> 64) ^ (uint64_t)product;
}

void pfaffian_use_prime(arithmetic *a, uint64_t prime)
{
    static const operations table = {convert, combine, negate, invert, measure, approximate};
    *a = (arithmetic){.operations = &table, .words = 1, .prime = prime, .drawn = a->drawn};
    for (int k = 0; k < 3; k++) {
        a->powers[k] = k ? ((wide)a->powers[k - 1] << 64) % prime : 1;
        a->quotients[k] = ((wide)a->powers[k] << 64) / prime;
    }
}

/* Primes are drawn from the entries themselves, so that no family of matrices can be built around them. */
uint64_t pfaffian_fingerprint(int64_t count, const double entries[])
{
    uint64_t state = 1, word;
    for (int64_t i = 0; i < count; i++) {
        memcpy(&word, entries + i, sizeof word);
        state = stirred(state + 1, word);
    }
    return state;
}

/* One from top / 2 to top that is 1 modulo 4. */
uint64_t pfaffian_draw_small_prime(uint64_t *state, uint64_t top)
{
    for (uint64_t tries = 1;; tries++) {
        *state = stirred(*state + 1, tries);
        uint64_t candidate = (top - 4 - ((*state >> 32) * (top / 2) >> 32)) / 4 * 4 + 1;
        if (pfaffian_is_prime(candidate))
            return candidate;
    }
}

/* For a prime that is 1 modulo 4. Half of all bases give one. */
uint64_t pfaffian_root_of_minus_one(uint64_t prime)
{
    for (uint64_t base = 2;; base++) {
        uint64_t root = power_of(base, prime / 4, prime);
        if (times(root, root, prime) == prime - 1)
            return root;
    }
}

/* With a prime of 63 bits. It is 3 modulo 4, which makes the complex residues a field too. */
void pfaffian_use_residues(arithmetic *a, int64_t count, const double entries[])
{
    uint64_t state = pfaffian_fingerprint(count, entries), word, prime;
    for (word = 0; !pfaffian_is_prime(prime = state >> 1 | (uint64_t)1 << 62 | 3);)
        state = stirred(state, ++word);
    pfaffian_use_prime(a, prime);
}
