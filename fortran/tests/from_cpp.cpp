// pfaffian.h from C++. Under AddressSanitizer, this also shows that neither work nor errors leak.
#include <pfaffian.h>

#include <cstdio>
#include <cstdlib>
#include <vector>

using number = std::complex<double>;

static void expect(bool condition, const char *what)
{
    if (condition)
        return;
    std::printf("FAILED: %s\n", what);
    std::exit(1);
}

int main()
{
    const int n = 6, ld = 7, count = 5000, rows = PFAFFIAN_ROW_MAJOR, columns = PFAFFIAN_COLUMN_MAJOR;
    // With x above the diagonal, the Pfaffian is x^(n/2).
    std::vector<number> a(count * n * ld, number(0, 2)), pf(count), x(n * n, 1.0);
    expect(!pfaffian_value_stack_z(rows, 'U', n, a.data(), ld, n * ld, count, PFAFFIAN_AUTO, 0, pf.data()), "stack");
    expect(std::abs(pf.back() - number(0, -8)) < 1e-13, "rows");
    expect(!pfaffian_value_z(columns, 'L', n, a.data(), ld, PFAFFIAN_AITKEN, 0, pf.data()), "one matrix");
    expect(std::abs(pf[0] - number(0, 8)) < 1e-13, "columns");
    expect(!pfaffian_value_band_z(rows, 'U', n, n, a.data(), ld, 0, pf.data()), "band");
    expect(std::abs(pf[0] - number(0, -8)) < 1e-13, "a full band");

    for (char uplo : {'U', 'A', '?'}) {
        int expected = uplo == 'U' ? PFAFFIAN_SUCCESS : uplo == 'A' ? PFAFFIAN_NOT_SKEW : PFAFFIAN_BAD_ARGUMENT;
        int pivots[n] = {0, 1, 2, 3, 4, 5}, two[] = {0, 1};
        pfaffian_updater *u, *twin;
        expect(pfaffian_inverse_z(rows, uplo, n, a.data(), ld, x.data(), n) == expected, "inverse");
        expect(pfaffian_solve_z(rows, uplo, n, a.data(), ld, n, x.data(), n) == expected, "solve");
        expect(pfaffian_factor_z(rows, uplo, n, a.data(), ld, PFAFFIAN_AUTO, x.data(), n, pivots) == expected, "factor");
        expect(!pfaffian_solve_factored_z(rows, n, x.data(), n, pivots, 2, pf.data(), 2), "solve from factors");
        expect(pfaffian_updater_create_z(rows, uplo, n, a.data(), ld, &u) == expected, "updater");
        expect(pfaffian_updater_propose_rows_z(u, 2, two, a.data(), &pf.back()) != PFAFFIAN_SUCCESS, "rows that clash");
        expect(!pfaffian_updater_copy(u, &twin) == !expected, "copy");
        expect(!pfaffian_updater_matrix_z(twin, rows, x.data(), n) == !expected, "matrix");
        pfaffian_updater_free(u);
        pfaffian_updater_free(twin);
    }
}
