/* Leads the f2py module's calls into the library, with Python as their host. */
#include <stdatomic.h>

#include "base/host.h"

void *pfaffian_private(const char *name);

typedef struct {
    host as_host;
    host **slot, *outer;
    /* The type, value and traceback of what Python raised meanwhile. */
    void *raised[3];
} python_call;

void begin_call(python_call *), end_call(python_call *);

#define FORWARD(name, parameters, arguments)                \
    void name##_ parameters                                 \
    {                                                       \
        static void *_Atomic entry;                         \
        if (!entry)                                         \
            entry = pfaffian_private(#name);                \
        python_call call;                                   \
        begin_call(&call);                                  \
        ((void (*) parameters)(void *)entry) arguments;     \
        end_call(&call);                                    \
    }
