/* What the C functions, the Fortran module and the PFAPACK names have in common: routines for any of
 * the four types, on arrays with any strides. They keep the promises of pfaffian.h. */
#ifndef PFAFFIAN_VIEWS_H
#define PFAFFIAN_VIEWS_H
#include <stddef.h>
#include <stdint.h>

#include "calls.h"
#include "codes.h"

/* count matrices, with their strides in bytes; as in views.fypp. letter counts through s, d, c and z.
 * A negative size marks arguments that make no array. */
typedef struct {
    char *start;
    int64_t rows, columns, count, down, across, next;
    int letter;
} view;

static inline size_t real_size(int letter)
{
    return letter % 2 ? sizeof(double) : sizeof(float);
}

static inline size_t number_size(int letter)
{
    return real_size(letter) * (1 + letter / 2);
}

static inline view transposed(view a)
{
    return (view){a.start, a.columns, a.rows, a.count, a.across, a.down, a.next, a.letter};
}

/* How the entry points are to read a caller's matrices. copy is for free. */
typedef struct {
    void *entries, *copy;
    int n, layout;
    double rtol;
} input;

int view_is_valid(const view *);
int view_has_shape(const view *, int64_t rows, int64_t columns);

/* Zeros, in the shape of the argument and without gaps; start is NULL if memory is short. */
view view_new(const view *like);
void view_copy(const view *from, const view *to);
int view_take(const view *a, char uplo, input *);
double default_rtol(int letter);
void fill_with_nan(int letter, int64_t count, void *values, void *logabs);

/* With logabs, values receives the signs. */
int view_values(const view *a, char uplo, int method, double accuracy, void *values, void *logabs);
int view_band(const view *ab, char uplo, double accuracy, void *value, void *logabs);

/* first is the index of the first row. */
int view_factor(const view *a, char uplo, int method, const view *f, int first, int *pivots);
int view_inverse(const view *a, char uplo, const view *x);
int view_solve(const view *a, char uplo, const view *b);
int view_solve_factored(const view *f, int first, const int *pivots, const view *b);

/* An updater is one block of memory, aligned for doubles, that may be copied and moved. */
typedef struct pfaffian_updater walker;

size_t walker_bytes(const view *a);
int walker_start(walker *, const view *a, char uplo);
/* rows has a new row in each column. */
int walker_propose(walker *, int first, const int *indices, const view *rows, void *ratio);
int walker_slog(walker *, int letter, void *sign, void *logabs);
int walker_unfold(walker *, int inverse, const view *whole);
/* Zero without an updater. */
int walker_order(const walker *);

#endif
