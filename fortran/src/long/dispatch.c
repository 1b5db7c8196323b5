/* Lets Fortran call the operations of any arithmetic. */
#include "base/arithmetic.h"

void pfaffian_convert(const arithmetic *a, int m, const double *x, const int64_t *shifts, void *y)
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
