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

typedef int update(int order, int n, void *x, int ldx, int i, const void *row);

/* Replaces the rows 0, 1, ... of a matrix, whose inverse x is stored by columns. */
int each_update(update *routine, int n, int count, size_t row_bytes, const char *rows, void *x)
{
    int status = 0;
    for (int i = 0; i < count; i++)
        status |= routine(PFAFFIAN_COLUMN_MAJOR, n, x, n, i, rows + i * row_bytes);
    return status;
}

/* The same by BLAS. The rows are 0 on the diagonal. */
#define BY_BLAS(name, number)                                                                                              \
    void name(void (*gemv)(char *, int *, int *, number *, number *, int *, number *, int *, number *, number *, int *),    \
              void (*ger)(int *, int *, number *, number *, int *, number *, int *, number *, int *), int n, int count,     \
              number *rows, number *x)                                                                                     \
    {                                                                                                                      \
        number column[n], y[n], one = 1, zero = 0;                                                                         \
        for (int i = 0, step = 1; i < count; i++) {                                                                        \
            gemv("N", &n, &n, &one, x, &n, rows + i * n, &step, &zero, y, &step);                                          \
            number plus = -1 / y[i], minus = -plus;                                                                        \
            y[i] += 1;                                                                                                     \
            memcpy(column, x + i * n, sizeof column);                                                                      \
            ger(&n, &n, &plus, column, &step, y, &step, x, &n);                                                            \
            ger(&n, &n, &minus, y, &step, column, &step, x, &n);                                                           \
        }                                                                                                                  \
    }
BY_BLAS(each_update_by_blas_d, double)
BY_BLAS(each_update_by_blas_z, double _Complex)
