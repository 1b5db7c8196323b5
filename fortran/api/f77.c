/* The paper's FORTRAN 77 routines under their own names, in the default floating-point mode. Their files stand
 * alone and cannot set it, so the build compiles them under the names that begin with "plain". */
#include "base/mode.h"

#define OFFER(name)                                                      \
    void plain##name(void *, int *, int *, void *, void *);              \
    void name(void *sk, int *lds, int *n, void *work_or_ipiv, void *pf) \
    {                                                                    \
        IN_DEFAULT_MODE(plain##name(sk, lds, n, work_or_ipiv, pf));      \
    }

OFFER(pfaffianf_)
OFFER(pfaffianh_)
OFFER(zpfaffianf_)
OFFER(zpfaffianh_)
