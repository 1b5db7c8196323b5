#include "mode.h"

#include <fenv.h>

enum { SAVED_WHOLE = -1 };

/* Only the outermost call of a thread saves the environment. */
static _Thread_local fenv_t saved;
static _Thread_local int depth;

#ifdef __x86_64__
/* Here fenv.h takes longer than a small Pfaffian. In the usual case, one register says all. */
#include <xmmintrin.h>
enum { DEFAULT_CONTROL = 0x1f80, FLAGS = 0x3f };
#endif

int pfaffian_interface_enter_mode(void)
{
#ifdef __x86_64__
    int control = _mm_getcsr();
    if ((control & ~FLAGS) == DEFAULT_CONTROL)
        return control;
#endif
    if (depth++ == 0) {
        fegetenv(&saved);
        fesetenv(FE_DFL_ENV);
    }
    return SAVED_WHOLE;
}

void pfaffian_interface_leave_mode(int callers_mode)
{
    if (callers_mode == SAVED_WHOLE && --depth == 0)
        fesetenv(&saved);
#ifdef __x86_64__
    if (callers_mode != SAVED_WHOLE && (int)_mm_getcsr() != callers_mode)
        _mm_setcsr(callers_mode);
#endif
}
