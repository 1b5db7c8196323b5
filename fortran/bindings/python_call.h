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

/* Runs an entry point that changes an updater, or sets an exception if another thread is doing so. */
int claim_updater(void *block);
#define alone_in(block, entry)                                      \
    if (claim_updater(block)) {                                     \
        entry;                                                      \
        __atomic_store_n((int *)(block), 0, __ATOMIC_RELEASE);      \
    }
