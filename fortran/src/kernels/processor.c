/* Chooses the kernels for this processor, when the library is loaded. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef OPENBLAS
char *OPENBLAS(get_config)(void);
#endif

enum { BASELINE, AVX2, AVX512, SETS };
static const char *const names[SETS] = {"baseline", "avx2", "avx512"};
static int chosen;

/* In kernels.fypp. */
typedef void filler(int set, int set_for_small_matrices);
filler fill_tables_s, fill_tables_d, fill_tables_c, fill_tables_z;

/* BUILT_SETS has a bit for each set. */
static int is_available(int set)
{
    if (!(BUILT_SETS >> set & 1))
        return 0;
#if BUILT_SETS > 1
    __builtin_cpu_init();
    if (set >= AVX2 && !(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")))
        return 0;
    if (set == AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
#endif
    return 1;
}

__attribute__((constructor)) static void choose(void)
{
    const char *forced = getenv("PFAFFIAN_ISA");
    for (int set = 0; set < SETS; set++) {
        if (!is_available(set))
            continue;
        chosen = set;
        if (forced && strcmp(forced, names[set]) == 0)
            break;
    }
    filler *const types[] = {fill_tables_s, fill_tables_d, fill_tables_c, fill_tables_z};
    for (int type = 0; type < 4; type++)
        types[type](chosen, chosen == AVX512 && is_available(AVX2) ? AVX2 : chosen);
}

const char *pfaffian_instruction_set(void)
{
    return names[chosen];
}

/* A line each: the BLAS, the instruction set in use, and those that could be. */
void pfaffian_describe(char text[], int length)
{
#ifdef OPENBLAS
    const char *separator = ", ", *details = OPENBLAS(get_config)();
#else
    const char *separator = "", *details = "";
#endif
    int used = snprintf(text, length, "%s%s%.200s\n%s\n", BLAS_DESCRIPTION, separator, details, names[chosen]);
    for (int set = 0; set < SETS; set++)
        if (is_available(set))
            used += snprintf(text + used, length - used, "%s ", names[set]);
}
