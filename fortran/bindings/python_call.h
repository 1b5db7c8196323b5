/* What the f2py module needs to call the entry points, with Python as their host. */
#include "entries.h"

typedef struct {
    host as_host;
    host **slot, *outer;
    /* The type, value and traceback of what Python raised meanwhile. */
    PyObject *raised[3];
} python_call;

void begin_call(python_call *), end_call(python_call *);

/* Sets the exception behind the last PF_INTERRUPTED of this thread. */
void raise_interruption(void);

/* Runs an entry point, during which Python hears of signals and of progress. */
#define hosted(entry)      \
    do {                   \
        python_call call;  \
        begin_call(&call); \
        entry;             \
        end_call(&call);   \
    } while (0)
