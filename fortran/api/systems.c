/* Factors, inverses and solutions. The work is done in copies, so an error leaves the caller's arrays alone. */
#include <stdlib.h>

#include "views.h"

enum { PF_SOLVE, PF_INVERT };

static int hand_over(int status, const view *result, const view *to)
{
    if (status <= PF_OUT_OF_RANGE)
        view_copy(result, to);
    return status;
}

static int take_right_hand_sides(const view *b, int64_t n, view *x)
{
    if (!view_has_shape(b, n, b->columns))
        return PF_BAD_ARGUMENT;
    if (!(*x = view_new(b)).start)
        return PF_NO_MEMORY;
    view_copy(b, x);
    int finite;
    pfaffian_call_survey_entries(b->letter, &(int){n}, &(int){b->columns}, x->start, &finite, &(double){0});
    return finite ? PF_SUCCESS : PF_NOT_FINITE;
}

static int apply_factors(const input *in, int task, const view *x)
{
    int status = PF_SUCCESS, first_bad;
    if (in->n)
        pfaffian_call_apply_factors(x->letter, &in->n, &(int){1}, in->entries, &in->layout, &in->rtol, &task, &(int){0},
                                    &(int){x->columns}, x->start, &status, &first_bad);
    return status;
}

/* scratch has room for two integers and a double for each row. */
static int factor(const input *in, int method, const view *w, double *scratch, int first, int *pivots)
{
    int status, *found = (int *)(scratch + in->n), *shifts = found + in->n;
    pfaffian_call_load(w->letter, &in->n, in->entries, &in->layout, &in->rtol, w->start, scratch, &status);
    if (!status)
        pfaffian_call_factor(w->letter, &in->n, w->start, scratch, &method, found, shifts, (double[2]){0}, &(int64_t){0}, &status);
    if (status)
        return status;
    pfaffian_call_unscale_factors(w->letter, &in->n, w->start, found, shifts);
    for (int k = 0; k < in->n; k++)
        pivots[k] = found[k] - 1 + first;
    return PF_SUCCESS;
}

int view_factor(const view *a, char uplo, int method, const view *f, int first, int *pivots)
{
    if (!view_has_shape(f, a->rows, a->rows) || (a->rows && !pivots) || (method != PF_AUTO && method != PF_AITKEN))
        return PF_BAD_ARGUMENT;
    input in;
    int status = view_take(a, uplo, &in);
    if (!status && in.n) {
        view w = view_new(f);
        double *scratch = calloc(in.n, sizeof(double) + 2 * sizeof(int));
        status = hand_over(w.start && scratch ? factor(&in, method, &w, scratch, first, pivots) : PF_NO_MEMORY, &w, f);
        free(scratch);
        free(w.start);
    }
    free(in.copy);
    return status;
}

int view_inverse(const view *a, char uplo, const view *x)
{
    if (!view_has_shape(x, a->rows, a->rows))
        return PF_BAD_ARGUMENT;
    input in;
    int status = view_take(a, uplo, &in);
    if (!status) {
        /* The entry point writes the transpose, which for the negated matrix is the inverse itself. */
        int by_rows = llabs(x->across) < llabs(x->down);
        view w = view_new(x), to = by_rows ? transposed(*x) : *x;
        in.layout ^= by_rows ? 0 : PF_NEGATE;
        status = hand_over(w.start ? apply_factors(&in, PF_INVERT, &w) : PF_NO_MEMORY, &w, &to);
        free(w.start);
    }
    free(in.copy);
    return status;
}

int view_solve(const view *a, char uplo, const view *b)
{
    input in;
    view x = {0};
    int status = view_take(a, uplo, &in);
    if (!status)
        status = take_right_hand_sides(b, in.n, &x);
    if (!status)
        status = hand_over(apply_factors(&in, PF_SOLVE, &x), &x, b);
    free(x.start);
    free(in.copy);
    return status;
}

int view_solve_factored(const view *f, int first, const int *pivots, const view *b)
{
    if (!view_has_shape(f, f->rows, f->rows) || (f->rows && !pivots))
        return PF_BAD_ARGUMENT;
    int n = f->rows, packed = f->down == (int64_t)number_size(f->letter) && f->across == f->down * n;
    view x = {0}, w = packed ? *f : view_new(f);
    /* The pivots as Fortran counts them, and then shifts of zero. */
    int *numbers = calloc(n + (size_t)1, 2 * sizeof *numbers);
    int status = numbers && (w.start || !n) ? take_right_hand_sides(b, n, &x) : PF_NO_MEMORY;
    if (!status && n) {
        if (!packed)
            view_copy(f, &w);
        for (int k = 0; k < n; k++)
            numbers[k] = pivots[k] < first || pivots[k] - first >= n ? 0 : pivots[k] - first + 1;
        pfaffian_call_solve(f->letter, &n, w.start, numbers, numbers + n, &(int){b->columns}, x.start, &status);
        hand_over(status, &x, b);
    }
    free(x.start);
    free(numbers);
    if (!packed)
        free(w.start);
    return status;
}
