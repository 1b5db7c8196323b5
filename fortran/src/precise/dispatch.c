/* Lets Fortran call the operations of any arithmetic. */
#include "../base/host.h"
#include "../base/arithmetic.h"

void pfaffian_use_doubles_baseline(arithmetic *, int), pfaffian_use_doubles_avx2(arithmetic *, int),
    pfaffian_use_doubles_avx512(arithmetic *, int);

void pfaffian_use_doubles(arithmetic *a, int words)
{
#ifdef HAS_AVX512
    if (pfaffian_chosen_set == AVX512) {
        pfaffian_use_doubles_avx512(a, words);
        return;
    }
#endif
#ifdef HAS_AVX2
    if (pfaffian_chosen_set == AVX2) {
        pfaffian_use_doubles_avx2(a, words);
        return;
    }
#endif
    pfaffian_use_doubles_baseline(a, words);
}

void pfaffian_convert(const arithmetic *a, int m, const double *x, const int *shifts, void *y)
{
    a->operations->convert(a, m, x, shifts, y);
}

void pfaffian_combine(arithmetic *a, int m, int count, const term *terms, void *y)
{
    a->operations->combine(a, m, count, terms, y);
}

void pfaffian_negate(const arithmetic *a, int m, void *x)
{
    a->operations->negate(a, m, x);
}

void pfaffian_invert(const arithmetic *a, const void *x, void *y)
{
    a->operations->invert(a, x, y);
}

void pfaffian_measure(const arithmetic *a, int m, const void *x, double *sizes)
{
    a->operations->measure(a, m, x, sizes);
}

double pfaffian_approximate(const arithmetic *a, const void *x, int64_t *power)
{
    return a->operations->approximate(a, x, power);
}
