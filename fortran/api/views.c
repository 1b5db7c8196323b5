/* Takes a caller's arrays in. */
#include "views.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

int view_is_valid(const view *a)
{
    int fits = a->rows >= 0 && a->rows < INT_MAX && a->columns >= 0 && a->columns < INT_MAX && a->count >= 0;
    return fits && (a->start || !a->rows || !a->columns || !a->count);
}

int view_has_shape(const view *a, int64_t rows, int64_t columns)
{
    return view_is_valid(a) && a->rows == rows && a->columns == columns;
}

view view_new(const view *like)
{
    size_t size = number_size(like->letter), matrix = (size_t)like->rows * like->columns;
    return (view){calloc(matrix * like->count + 1, size), like->rows, like->columns, like->count,
                  size, size * like->rows, size * matrix, like->letter};
}

void view_copy(const view *from, const view *to)
{
    int64_t size = number_size(from->letter);
    for (int64_t k = 0; k < from->count && from->rows; k++)
        for (int64_t j = 0; j < from->columns; j++) {
            const char *x = from->start + k * from->next + j * from->across;
            char *y = to->start + k * to->next + j * to->across;
            if (from->down == size && to->down == size)
                memcpy(y, x, size * from->rows);
            else
                for (int64_t i = 0; i < from->rows; i++)
                    memcpy(y + i * to->down, x + i * from->down, size);
        }
}

double default_rtol(int letter)
{
    return sqrt(letter % 2 ? DBL_EPSILON : FLT_EPSILON);
}

int view_take(const view *a, char uplo, input *taken)
{
    *taken = (input){0};
    if (!view_has_shape(a, a->rows, a->rows) || !uplo || !strchr("AULaul", uplo))
        return PF_BAD_ARGUMENT;
    /* Fortran sees a matrix stored by rows as its transpose. */
    int by_rows = llabs(a->across) < llabs(a->down), upper = !strchr("Ll", uplo);
    view seen = by_rows ? transposed(*a) : *a;
    taken->n = a->rows;
    taken->layout = (by_rows == upper ? PF_LOWER : 0) + (upper ? PF_NEGATE : 0);
    taken->rtol = strchr("Aa", uplo) ? default_rtol(a->letter) : -1;
    taken->entries = a->start;
    int64_t size = number_size(a->letter);
    if (seen.down == size && seen.across == size * a->rows && (a->count == 1 || seen.next == seen.across * a->rows))
        return PF_SUCCESS;
    view packed = view_new(&seen);
    if (!packed.start)
        return PF_NO_MEMORY;
    view_copy(&seen, &packed);
    taken->entries = taken->copy = packed.start;
    return PF_SUCCESS;
}

static void fill_reals(int letter, int64_t count, void *x)
{
    for (int64_t i = 0; x && i < count; i++)
        if (letter % 2)
            ((double *)x)[i] = NAN;
        else
            ((float *)x)[i] = NAN;
}

void fill_with_nan(int letter, int64_t count, void *values, void *logabs)
{
    fill_reals(letter, count * (1 + letter / 2), values);
    fill_reals(letter, count, logabs);
}
