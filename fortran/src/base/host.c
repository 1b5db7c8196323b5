#define _GNU_SOURCE
#include "host.h"

#include <sched.h>
#include <stdlib.h>
#include <unistd.h>
#ifdef _WIN32
#include <pthread.h>
#endif

#ifdef OPENBLAS
int OPENBLAS(get_num_threads)(void);
#endif

host **pfaffian_interface_host(void)
{
    static _Thread_local host *present;
    return &present;
}

int pfaffian_must_stop(const refinement_step *step)
{
    host *caller = *pfaffian_interface_host();
    return caller && caller->must_stop(caller, step);
}

int pfaffian_count_threads(void)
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
