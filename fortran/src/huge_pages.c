#include <stddef.h>
#include <stdint.h>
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
