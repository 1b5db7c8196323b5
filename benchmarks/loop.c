/* Loops over single matrices, as a C program would write them. */
#include <math.h>
#include <pfaffian.h>
#include <string.h>

int each_pfaffian(int n, int count, const double *a, double *pf)
{
    int status = 0;
    for (int k = 0; k < count; k++)
        status |= pfaffian_value_d(PFAFFIAN_ROW_MAJOR, 'A', n, a + (size_t)k * n * n, n, PFAFFIAN_AUTO, 0, pf + k);
    return status;
}

/* Calls PFAPACK's skpfa_x or sktrf_x, or ours, on a copy of each matrix. Without a routine it only copies. */
int each_copy(int (*routine)(int, void *, void *, const char *, const char *), const char *option, int n, int count,
              size_t matrix_bytes, const char *a, char *copy, size_t result_bytes, char *results)
{
    int status = 0;
    for (int k = 0; k < count; k++) {
        memcpy(copy, a + k * matrix_bytes, matrix_bytes);
        if (routine)
            status |= routine(n, copy, results + k * result_bytes, "L", option);
    }
    return status;
}

/* Calls pfaffian_inverse_slog_x for one pass. */
int each_inverse(int (*routine)(int, char, int, const void *, int, double, void *, int, void *, void *), int n, int count,
                 size_t matrix_bytes, const char *a, char *x)
{
    double sign[2], logabs;
    int status = 0;
    for (int k = 0; k < count; k++)
        status |= routine(PFAFFIAN_ROW_MAJOR, 'U', n, a + k * matrix_bytes, n, INFINITY, x, n, sign, &logabs);
    return status;
}
