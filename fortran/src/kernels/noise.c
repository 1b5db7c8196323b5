#include "../base/noise.h"

#include "../base/host.h"

#ifdef HAS_AVX2
__attribute__((target("avx2"))) static void draw_avx2(int64_t *counter, int count, double *x)
{
    draw(counter, count, x);
}
#endif

void pfaffian_draw(int64_t *counter, int count, double *x)
{
#ifdef HAS_AVX2
    if (pfaffian_chosen_set >= AVX2) {
        draw_avx2(counter, count, x);
        return;
    }
#endif
    draw(counter, count, x);
}
