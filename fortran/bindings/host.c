/* What the entry points need from the process that hosts them. */
#include <Python.h>
#include <stdio.h>
#include <time.h>

#ifdef OPENBLAS
int OPENBLAS(get_num_threads)(void);
char *OPENBLAS(get_config)(void);
#endif

/* Calls a function of pfaffian._progress, which lets Python run its signal handlers too. If that
 * raises, f2py passes the exception on. */
static int raises(const char *name, const char *format, int n, int bits, double error)
{
    PyGILState_STATE state = PyGILState_Ensure();
    PyObject *module = PyErr_CheckSignals() ? NULL : PyImport_ImportModule("pfaffian._progress");
    PyObject *result = module ? PyObject_CallMethod(module, name, format, n, bits, error) : NULL;
    int raised = result == NULL;
    Py_XDECREF(result);
    Py_XDECREF(module);
    PyGILState_Release(state);
    return raised;
}

/* Waiting for the GIL can take milliseconds, so it is asked for a few times a second at most. */
int pfaffian_interrupted(void)
{
    static _Thread_local double asked_at;
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    double now = clock.tv_sec + 1e-9 * clock.tv_nsec;
    if (now - asked_at < 0.2)
        return 0;
    asked_at = now;
    return raises("check", NULL, 0, 0, 0);
}

int pfaffian_report_step(int n, int bits, double error)
{
    return raises("report", "iid", n, bits, error);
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
