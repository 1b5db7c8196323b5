/* The linker would take the newest log, which needs glibc 2.29. The first one gives the same results
 * and is there on every cluster. The link wraps log, so that Fortran's calls come here. */
#include <math.h>

#if defined(__GLIBC__) && defined(__x86_64__)
__asm__(".symver first_log,log@GLIBC_2.2.5");
#elif defined(__GLIBC__) && defined(__aarch64__)
__asm__(".symver first_log,log@GLIBC_2.17");
#else
#define first_log __real_log
#endif

double first_log(double);

double __wrap_log(double x)
{
    return first_log(x);
}
