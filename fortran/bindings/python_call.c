#include <Python.h>
#include <time.h>

#include "python_call.h"

/* An exception that waits for raise_interruption. Were it set when an entry point returns, f2py
 * would leak the outputs. */
static _Thread_local PyObject *pending[3];

/* Waiting for the GIL can take milliseconds, so it is asked for a few times a second at most. */
static int is_time_to_ask(void)
{
    static _Thread_local double asked_at;
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    double now = clock.tv_sec + 1e-9 * clock.tv_nsec;
    if (now - asked_at < 0.2)
        return 0;
    asked_at = now;
    return 1;
}

/* Lets Python run its signal handlers, and tells pfaffian._progress of the step. */
static int must_stop(host *self, const refinement_step *step)
{
    if (!step && !is_time_to_ask())
        return 0;
    /* A daemon thread may outlive the interpreter. */
    if (!Py_IsInitialized())
        return 1;
    PyGILState_STATE state = PyGILState_Ensure();
    if (PyErr_CheckSignals() == 0 && step) {
        PyObject *module = PyImport_ImportModule("pfaffian._progress");
        if (module)
            Py_XDECREF(PyObject_CallMethod(module, "report", "iid", step->n, step->bits, step->error));
        Py_XDECREF(module);
    }
    PyObject **raised = ((python_call *)self)->raised;
    if (raised[0])
        PyErr_Clear();
    else
        PyErr_Fetch(&raised[0], &raised[1], &raised[2]);
    int stops = raised[0] != NULL;
    PyGILState_Release(state);
    return stops;
}

void begin_call(python_call *call)
{
    host **slot = pfaffian_interface_host();
    *call = (python_call){{must_stop}, slot, *slot, {NULL}};
    *slot = &call->as_host;
}

void end_call(python_call *call)
{
    *call->slot = call->outer;
    if (call->raised[0])
        memcpy(pending, call->raised, sizeof pending);
}

/* The caller holds the GIL. */
void raise_interruption(void)
{
    PyErr_Restore(pending[0], pending[1], pending[2]);
    pending[0] = pending[1] = pending[2] = NULL;
}

int claim_updater(void *block)
{
    if (!__atomic_exchange_n((int *)block, 1, __ATOMIC_ACQUIRE))
        return 1;
    PyGILState_STATE state = PyGILState_Ensure();
    PyErr_SetString(PyExc_RuntimeError, "Another thread is using this Updater; give each thread a copy.copy of it.");
    PyGILState_Release(state);
    return 0;
}
