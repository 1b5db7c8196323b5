/* The linker would take the newest log, which needs glibc 2.29. The first one gives the same results
 * and is there on every cluster. The link wraps log, so that Fortran's calls come here. */
__asm__(".symver first_log,log@" FIRST_GLIBC);

double first_log(double);

double __wrap_log(double x)
{
    return first_log(x);
}
