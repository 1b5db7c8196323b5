#include "pages.h"

#include <stddef.h>
#include <stdint.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

/* Faulting in a large workspace page by page costs a tenth of the elimination, and walking along
 * a row misses the TLB at every entry. Only a hint: failure is harmless. */
void pfaffian_advise_huge_pages(void *start, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t page = 4096, worthwhile = (size_t)4 << 20;
    if (bytes >= worthwhile) {
        size_t skip = -(uintptr_t)start % page;
        madvise((char *)start + skip, bytes - skip, MADV_HUGEPAGE);
    }
#else
    (void)start, (void)bytes;
#endif
}

void pfaffian_copy_bytes(void *to, const void *from, size_t bytes)
{
    memcpy(to, from, bytes);
}

/* Runs of so many bytes, which start stride apart. Only a hint, so they need not exist. */
void pfaffian_prefetch(const uint8_t start[], int64_t skipped, int bytes, int runs, int64_t stride)
{
    for (uintptr_t run = (uintptr_t)start + skipped; runs > 0; runs--, run += stride)
        for (int k = 0; k < bytes; k += 64)
            __builtin_prefetch((const void *)(run + k), 0, 2);
}

/* As in workspace.fypp. */
typedef struct {
    uintptr_t next, end;
} lookahead;

void pfaffian_fetch_ahead(lookahead *upcoming)
{
    uintptr_t next = upcoming->next, end = next + 12 * 64;
    for (end = end < upcoming->end ? end : upcoming->end; next < end; next += 64)
        __builtin_prefetch((const void *)next, 0, 2);
    upcoming->next = next;
}

/* Whether this much more memory can be had. Asking malloc would make it return its heap to the
 * system, and the next call would fault the whole workspace in again. */
int pfaffian_memory_to_spare(int megabytes)
{
#ifdef __linux__
    const size_t bytes = (size_t)megabytes << 20;
    void *spare = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (spare == MAP_FAILED)
        return 0;
    munmap(spare, bytes);
#else
    (void)megabytes;
#endif
    return 1;
}
