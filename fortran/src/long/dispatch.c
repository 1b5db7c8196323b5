/* Lets Fortran call the operations of any arithmetic. */
#include "base/arithmetic.h"

void pfaffian_convert(const arithmetic *a, int m, const double x[], const int64_t shifts[], int64_t y[])
{
    a->operations->convert(a, m, x, shifts, y);
}

void pfaffian_combine(arithmetic *a, int m, int count, const term terms[], int64_t y[])
{
    a->operations->combine(a, m, count, terms, y);
}

void pfaffian_negate(const arithmetic *a, int m, int64_t x[])
{
    a->operations->negate(a, m, x);
}

void pfaffian_invert(const arithmetic *a, const int64_t x[], int64_t y[])
{
    a->operations->invert(a, x, y);
}

void pfaffian_measure(const arithmetic *a, int m, const int64_t x[], double sizes[])
{
    a->operations->measure(a, m, x, sizes);
}

double pfaffian_approximate(const arithmetic *a, const int64_t x[], int64_t *power)
{
    return a->operations->approximate(a, x, power);
}
