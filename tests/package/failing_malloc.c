/* Preloaded, this makes one of the allocations of libpfaffian fail. Those of other libraries go on as usual. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdatomic.h>
#include <stddef.h>
#include <string.h>

void *__libc_malloc(size_t bytes);

/* The allocation that takes this from 1 to 0 fails. */
atomic_int countdown;

void *malloc(size_t bytes)
{
    Dl_info caller;
    if (countdown > 0 && dladdr(__builtin_return_address(0), &caller) && strstr(caller.dli_fname, "libpfaffian") &&
        --countdown == 0)
        return NULL;
    return __libc_malloc(bytes);
}
