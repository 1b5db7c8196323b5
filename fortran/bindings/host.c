/* What the entry points need from the process that hosts them. */
#include <Python.h>
#include <stdio.h>
#include <time.h>
#ifdef _WIN32
#include <windows.h>
#endif

#ifdef OPENBLAS
int OPENBLAS(get_num_threads)(void);
char *OPENBLAS(get_config)(void);
#endif

/* An exception that waits for pfaffian_raise_interruption. Were it set when an entry point
 * returns, f2py would leak the outputs. */
static _Thread_local PyObject *pending[3];

/* Calls a function of pfaffian._progress, which lets Python run its signal handlers too. */
static int raises(const char *name, const char *format, int n, int bits, double error)
{
    /* A daemon thread may outlive the interpreter. */
    if (!Py_IsInitialized())
        return 1;
    PyGILState_STATE state = PyGILState_Ensure();
    PyObject *module = PyErr_CheckSignals() ? NULL : PyImport_ImportModule("pfaffian._progress");
    PyObject *result = module ? PyObject_CallMethod(module, name, format, n, bits, error) : NULL;
    int raised = result == NULL;
    if (raised) {
        for (int k = 0; k < 3; k++)
            Py_CLEAR(pending[k]);
        PyErr_Fetch(&pending[0], &pending[1], &pending[2]);
    }
    Py_XDECREF(result);
    Py_XDECREF(module);
    PyGILState_Release(state);
    return raised;
}

/* The caller holds the GIL. */
void pfaffian_raise_interruption(void)
{
    PyErr_Restore(pending[0], pending[1], pending[2]);
    pending[0] = pending[1] = pending[2] = NULL;
}

static double seconds(void)
{
#ifdef _WIN32
    return 1e-3 * GetTickCount64();
#else
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    return clock.tv_sec + 1e-9 * clock.tv_nsec;
#endif
}

/* Waiting for the GIL can take milliseconds, so it is asked for a few times a second at most. */
int pfaffian_interrupted(void)
{
    static _Thread_local double asked_at;
    double now = seconds();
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
