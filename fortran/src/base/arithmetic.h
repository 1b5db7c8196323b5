/* The kinds of real number in which a doubtful or exact matrix is eliminated.
 *
 * A number is `words` 64-bit words. It is zero if all of them are, and only if the first is.
 *
 * The floating-point kinds add random noise to every sum, a little above its rounding errors.
 * Without it, (x + tiny) - x would lose tiny in the same way at every precision, and runs that
 * agree would prove nothing. A sum of zeros stays zero, so the sparsity is kept. */
#ifndef PFAFFIAN_ARITHMETIC_H
#define PFAFFIAN_ARITHMETIC_H
#include <stdint.h>

enum { MOST_TERMS = 64, MOST_LIMBS = 513, DIGIT_BITS = 48, MOST_DIGITS = MOST_LIMBS * 64 / DIGIT_BITS };

/* The size of zero, where that of any other number is near its base-2 logarithm. */
#define NO_SIZE (-1e300)

/* A column times sign times a number that is not zero. */
typedef struct {
    const void *column, *weight;
    int sign;
} term;

typedef struct arithmetic arithmetic;

typedef struct {
    /* y = x 2^shifts */
    void (*convert)(const arithmetic *, int m, const double *x, const int64_t *shifts, void *y);
    /* Adds at most MOST_TERMS terms to y, which overlaps none of them. */
    void (*combine)(arithmetic *, int m, int count, const term *terms, void *y);
    void (*negate)(const arithmetic *, int m, void *x);
    /* y = 1 / x, for x that is not zero. */
    void (*invert)(const arithmetic *, const void *x, void *y);
    /* Raises each of sizes to that of its x. */
    void (*measure)(const arithmetic *, int m, const void *x, double *sizes);
    /* x is about the result times 2^power. */
    double (*approximate)(const arithmetic *, const void *x, int64_t *power);
} operations;

/* As in arithmetic.fypp. */
struct arithmetic {
    const operations *operations;
    int words, bits;
    uint64_t prime;
    int64_t drawn;
    /* The first powers of 2^64 modulo the prime, and each of them times 2^64 over the prime. */
    uint64_t powers[3], quotients[3];
};

#endif
