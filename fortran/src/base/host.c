#define _GNU_SOURCE
#include "host.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#ifdef _WIN32
#include <pthread.h>
#endif

#ifdef OPENBLAS
int OPENBLAS(get_num_threads)(void);
char *OPENBLAS(get_config)(void);
#endif

host **pfaffian_host(void)
{
    static _Thread_local host *present;
    return &present;
}

int pfaffian_must_stop(const refinement_step *step)
{
    host *caller = *pfaffian_host();
    return caller && caller->must_stop(caller, step);
}

static const char *const set_names[] = {"baseline", "avx2", "avx512"};
static int best_set;
int pfaffian_chosen_set;

__attribute__((constructor)) static void choose_instruction_set(void)
{
#ifdef HAS_AVX2
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        best_set = AVX2;
#endif
#ifdef HAS_AVX512
    if (best_set == AVX2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw"))
        best_set = AVX512;
#endif
    pfaffian_chosen_set = best_set;
    const char *forced = getenv("PFAFFIAN_ISA");
    for (int set = 0; forced && set < best_set; set++)
        if (strcmp(forced, set_names[set]) == 0)
            pfaffian_chosen_set = set;
}

const char *pfaffian_instruction_set(void)
{
    return set_names[pfaffian_chosen_set];
}

int pfaffian_thread_count(void)
{
#ifdef OPENBLAS
    return OPENBLAS(get_num_threads)();
#else
    const char *requested = getenv("OMP_NUM_THREADS");
    if (requested && atoi(requested) > 0)
        return atoi(requested);
#if defined(_WIN32)
    return pthread_num_processors_np();
#elif defined(__linux__)
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) ? 1 : CPU_COUNT(&allowed);
#else
    return (int)sysconf(_SC_NPROCESSORS_ONLN);
#endif
#endif
}

/* A line each: the BLAS, the instruction set in use, and those that the processor has. */
void pfaffian_describe(char *text, int length)
{
#ifdef OPENBLAS
    const char *separator = ", ", *details = OPENBLAS(get_config)();
#else
    const char *separator = "", *details = "";
#endif
    int used = snprintf(text, length, "%s%s%.200s\n%s\n", BLAS_DESCRIPTION, separator, details, pfaffian_instruction_set());
    for (int set = 0; set <= best_set; set++)
        used += snprintf(text + used, length - used, "%s ", set_names[set]);
}
