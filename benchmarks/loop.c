/* A loop over single matrices, as a C program would write it. */
#include <pfaffian.h>

int each_pfaffian(int n, int count, const double *a, double *pf)
{
    int status = 0;
    for (int k = 0; k < count; k++)
        status |= pfaffian_value_d(PFAFFIAN_ROW_MAJOR, 'A', n, a + (size_t)k * n * n, n, PFAFFIAN_AUTO, 0, pf + k);
    return status;
}
