/* The updater as one block of memory. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "pfaffian.h"
#include "views.h"

enum { CACHE_LINE = 64, PROPOSAL = 5 };

/* The state follows, offset bytes from the start. */
struct pfaffian_updater {
    size_t bytes, offset;
    int letter, n, ld, columns;
    double tally[PROPOSAL + 1];
};

static void *state(walker *u)
{
    return (char *)u + u->offset;
}

/* The arguments with which the entry points begin. */
#define ONE(u) (u)->letter, &(u)->n, &(u)->ld, &(u)->columns, state(u), (u)->tally
#define EACH(u) (u)->letter, &(u)->n, &(u)->ld, &(u)->columns, &(int){1}, state(u), (u)->tally

static walker header(const view *a)
{
    walker u = {.letter = a->letter, .n = view_is_valid(a) && a->rows < INT_MAX / 4 ? a->rows : 0};
    pfaffian_call_state_shape(u.letter, &u.n, &u.ld, &u.columns);
    u.bytes = sizeof u + CACHE_LINE + number_size(u.letter) * u.ld * u.columns;
    return u;
}

size_t walker_bytes(const view *a)
{
    return header(a).bytes;
}

int walker_order(const walker *u)
{
    return u ? u->n : 0;
}

int walker_start(walker *u, const view *a, char uplo)
{
    *u = header(a);
    if (!u->n)
        return PF_BAD_ARGUMENT;
    memset(u + 1, 0, u->bytes - sizeof *u);
    u->offset = sizeof *u + -((uintptr_t)(u + 1) + u->n * number_size(u->letter)) % CACHE_LINE;
    input in;
    int status = view_take(a, uplo, &in), first_bad;
    if (!status)
        pfaffian_call_start_each(EACH(u), in.entries, &in.layout, &in.rtol, &status, &first_bad);
    free(in.copy);
    return status;
}

static int as_number(const walker *u, int first, int index)
{
    return index < first || index - first >= u->n ? 0 : index - first + 1;
}

static int propose(walker *u, int first, const int *indices, const view *rows, void *ratio)
{
    if (u->letter != rows->letter || !view_has_shape(rows, u->n, rows->columns) || !rows->columns || !indices || !ratio)
        return PF_BAD_ARGUMENT;
    int status = PF_NO_MEMORY, k = rows->columns, first_bad;
    if (k == 1 && rows->down == (int64_t)number_size(u->letter)) {
        pfaffian_call_propose(ONE(u), &(int){as_number(u, first, *indices)}, rows->start, ratio, &status);
        return status;
    }
    view packed = view_new(rows);
    int *numbers = calloc(k, sizeof *numbers);
    if (packed.start && numbers) {
        view_copy(rows, &packed);
        for (int p = 0; p < k; p++)
            numbers[p] = as_number(u, first, indices[p]);
        pfaffian_call_propose_each(EACH(u), &k, numbers, packed.start, &(double){default_rtol(u->letter)}, ratio, &status, &first_bad);
    }
    free(numbers);
    free(packed.start);
    return status;
}

int walker_propose(walker *u, int first, const int *indices, const view *rows, void *ratio)
{
    if (u)
        u->tally[PROPOSAL] = 0;
    int status = u ? propose(u, first, indices, rows, ratio) : PF_BAD_ARGUMENT;
    if (status > PF_OUT_OF_RANGE)
        fill_with_nan(rows->letter, 1, ratio, NULL);
    return status;
}

int walker_slog(walker *u, int letter, void *sign, void *logabs)
{
    int status = PF_BAD_ARGUMENT;
    if (u && u->letter == letter && sign && logabs)
        pfaffian_call_current_logarithms(EACH(u), sign, logabs, &status);
    if (status)
        fill_with_nan(letter, 1, sign, logabs);
    return status;
}

int walker_unfold(walker *u, int inverse, const view *whole)
{
    if (!u || u->letter != whole->letter || !view_has_shape(whole, u->n, u->n))
        return PF_BAD_ARGUMENT;
    view packed = view_new(whole);
    if (!packed.start)
        return PF_NO_MEMORY;
    pfaffian_call_unfold(EACH(u), &inverse, packed.start);
    view_copy(&packed, whole);
    free(packed.start);
    return PF_SUCCESS;
}

int pfaffian_updater_accept(pfaffian_updater *updater)
{
    int status = PF_BAD_ARGUMENT;
    if (updater)
        pfaffian_call_accept(ONE(updater), &status);
    return status;
}

int pfaffian_updater_copy(const pfaffian_updater *updater, pfaffian_updater **copy)
{
    if (copy)
        *copy = updater ? malloc(updater->bytes) : NULL;
    if (!updater || !copy)
        return PF_BAD_ARGUMENT;
    if (!*copy)
        return PF_NO_MEMORY;
    memcpy(*copy, updater, updater->bytes);
    return PF_SUCCESS;
}

void pfaffian_updater_free(pfaffian_updater *updater)
{
    free(updater);
}
