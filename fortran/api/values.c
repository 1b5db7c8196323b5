/* The Pfaffians of dense and band matrices. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "views.h"

/* A stack with gaps is copied in pieces of about this size. */
enum { PIECE_BYTES = 1 << 22 };

static int has_results(int status)
{
    return status <= PF_OUT_OF_RANGE || status == PF_INACCURATE;
}

/* 0 or 1, for matrices that need no arithmetic. */
static int report_known(int letter, int is_one, void *value, void *logabs)
{
    double mantissa[2] = {is_one, 0}, unused;
    int status;
    pfaffian_call_report(letter, mantissa, &(int64_t){0}, &(int){logabs != NULL}, value, logabs ? logabs : &unused, &status);
    return status;
}

static int evaluate_piece(const view *a, char uplo, int method, double accuracy, char *values, char *logabs)
{
    input in;
    int status = view_take(a, uplo, &in), count = a->count, logarithmic = logabs != NULL, first_bad;
    double worst_error = 0, unused;
    if (status || !count)
        return status;
    if (in.n == 0)
        for (int k = 0; k < count; k++)
            report_known(a->letter, 1, values + k * number_size(a->letter), logabs ? logabs + k * real_size(a->letter) : NULL);
    else if (count == 1)
        pfaffian_call_value(a->letter, &in.n, in.entries, &in.layout, &in.rtol, &method, &accuracy, &logarithmic, values,
                            logabs ? logabs : (char *)&unused, &worst_error, &status);
    else
        pfaffian_call_values(a->letter, &in.n, &count, &(int){1}, in.entries, &in.layout, &in.rtol, &method, &accuracy,
                             &logarithmic, &(int){0}, values, logabs ? logabs : (char *)&unused, &worst_error, &status, &first_bad);
    free(in.copy);
    return worst_error && has_results(status) ? PF_INACCURATE : status;
}

int view_values(const view *a, char uplo, int method, double accuracy, void *values, void *logabs)
{
    int known_method = method == PF_AUTO || method == PF_AITKEN || method == PF_HOUSEHOLDER;
    int status = view_is_valid(a) && known_method && accuracy >= 0 && (values || !a->count) ? PF_SUCCESS : PF_BAD_ARGUMENT;
    int64_t size = number_size(a->letter), most = 1 + PIECE_BYTES / (1 + (double)size * a->rows * a->rows);
    if (a->next == (double)size * a->rows * a->rows && a->next)
        most = INT_MAX / 2;
    for (int64_t done = 0; has_results(status) && done < a->count; done += most) {
        view piece = *a;
        piece.start += done * a->next;
        piece.count = a->count - done < most ? a->count - done : most;
        int found = evaluate_piece(&piece, uplo, method, accuracy, (char *)values + done * size,
                                   logabs ? (char *)logabs + done * real_size(a->letter) : NULL);
        status = has_results(found) && found < status ? status : found;
    }
    if (!has_results(status))
        fill_with_nan(a->letter, a->count, values, logabs);
    return status;
}

/* band has the entry (j + d, j) in row d of column j. Its diagonal and its corner are cleared. */
static int evaluate_band(const view *band, int parity, double accuracy, void *value, void *logabs)
{
    int letter = band->letter, diagonals = band->rows, n = band->columns, finite, status;
    for (int j = 0; j < n; j++) {
        char *column = band->start + j * band->across;
        memset(column, 0, band->down);
        if (n - j < diagonals)
            memset(column + (n - j) * band->down, 0, (diagonals - (n - j)) * band->down);
    }
    /* In single precision top takes the first half of this, and is zero just when all of it is. */
    union { double value; uint64_t bits; } top = {0};
    double worst_error, unused;
    pfaffian_call_survey_entries(letter, &diagonals, &n, band->start, &finite, &top);
    if (!finite)
        return PF_NOT_FINITE;
    if (n % 2 || !top.bits)
        return report_known(letter, n == 0, value, logabs);
    pfaffian_call_banded(letter, &diagonals, &n, &(int){1}, band->start, &top, &parity, &accuracy, &(int){logabs != NULL}, value,
                         logabs ? logabs : &unused, &worst_error, &status);
    return worst_error && has_results(status) ? PF_INACCURATE : status;
}

int view_band(const view *ab, char uplo, double accuracy, void *value, void *logabs)
{
    int status = PF_BAD_ARGUMENT, upper = uplo == 'U' || uplo == 'u';
    if (view_is_valid(ab) && ab->rows && accuracy >= 0 && value && (upper || uplo == 'L' || uplo == 'l')) {
        view given = *ab;
        /* Read backwards, upper storage is the lower one of the matrix in reverse order. */
        if (upper && ab->columns) {
            given.start += (ab->rows - 1) * ab->down + (ab->columns - 1) * ab->across;
            given.down = -ab->down;
            given.across = -ab->across;
        }
        given.rows = ab->rows < ab->columns ? ab->rows : ab->columns;
        view band = view_new(&given);
        status = PF_NO_MEMORY;
        if (band.start) {
            view_copy(&given, &band);
            status = evaluate_band(&band, upper && ab->columns % 4 ? -1 : 1, accuracy, value, logabs);
        }
        free(band.start);
    }
    if (!has_results(status))
        fill_with_nan(ab->letter, 1, value, logabs);
    return status;
}
