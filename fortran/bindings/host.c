/* What the entry points need from the process that hosts them. */
#include <Python.h>
#include <fenv.h>
#include <stdio.h>
#include <time.h>

#ifdef OPENBLAS
int OPENBLAS(get_num_threads)(void);
char *OPENBLAS(get_config)(void);
#endif

/* Lets Python run its signal handlers. If one raises, f2py passes the exception on. Waiting for
 * the GIL can take milliseconds, so it is asked for a few times a second at most. */
int pfaffian_interrupted(void)
{
    static _Thread_local double asked_at;
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    double now = clock.tv_sec + 1e-9 * clock.tv_nsec;
    if (now - asked_at < 0.2)
        return 0;
    asked_at = now;

    int rounding = fegetround();
    fesetround(FE_TONEAREST);
    PyGILState_STATE state = PyGILState_Ensure();
    int raised = PyErr_CheckSignals() != 0;
    PyGILState_Release(state);
    fesetround(rounding);
    return raised;
}

/* For this thread: up if direction is positive, down if negative, and else to nearest. */
void pfaffian_round(int direction)
{
    fesetround(direction > 0 ? FE_UPWARD : direction < 0 ? FE_DOWNWARD : FE_TONEAREST);
}

int pfaffian_has_avx2(void)
{
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return 0;
#endif
}

/* Zero if this BLAS cannot tell. */
int pfaffian_blas_threads(void)
{
#ifdef OPENBLAS
    return OPENBLAS(get_num_threads)();
#else
    return 0;
#endif
}

void pfaffian_blas_name(char *name, int length)
{
#ifdef OPENBLAS
    snprintf(name, length, "%s, %s", BLAS_DESCRIPTION, OPENBLAS(get_config)());
#else
    snprintf(name, length, "%s", BLAS_DESCRIPTION);
#endif
}
