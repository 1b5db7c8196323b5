/* Counts the ways to cover a chessboard with dominoes. With the library installed:
 *
 *     cc dimers.c $(pkg-config --cflags --libs pfaffian) */
#include <pfaffian.h>
#include <stdio.h>

enum { SIDE = 8, SITES = SIDE * SIDE };

int main(void)
{
    /* Kasteleyn's signs, in the upper triangle. */
    static double a[SITES][SITES];
    for (int site = 0; site < SITES; site++) {
        if (site % SIDE + 1 < SIDE)
            a[site][site + 1] = 1;
        if (site + SIDE < SITES)
            a[site][site + SIDE] = site % 2 ? -1 : 1;
    }

    double count;
    int status = pfaffian_value_d(PFAFFIAN_ROW_MAJOR, 'U', SITES, a[0], SITES, PFAFFIAN_AUTO, 1e-12, &count);
    if (status != PFAFFIAN_SUCCESS) {
        fprintf(stderr, "%s\n", pfaffian_message(status));
        return 1;
    }
    printf("%.0f coverings\n", count);
    return (long)(count + 0.5) != 12988816;
}
