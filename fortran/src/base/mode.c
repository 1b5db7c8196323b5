#include "mode.h"

#include <fenv.h>

#ifdef __x86_64__
/* Here fenv.h takes longer than a small Pfaffian, and MinGW's leaves out the register that matters. */
#include <xmmintrin.h>
enum { DEFAULT_CONTROL = 0x1f80, FLAGS = 0x3f };

static int get_control(void) { return _mm_getcsr(); }
static void set_control(int control) { _mm_setcsr(control); }
static int is_default(int control) { return (control & ~FLAGS) == DEFAULT_CONTROL; }
#else
enum { DEFAULT_CONTROL };

static int get_control(void) { return DEFAULT_CONTROL; }
static void set_control(int control) { (void)control; }
static int is_default(int control) { return (void)control, 0; }
#endif

/* Only the outermost call of a thread saves the environment. */
static _Thread_local fenv_t saved;
static _Thread_local int depth;

int pfaffian_interface_enter_mode(void)
{
    int control = get_control();
    if (is_default(control))
        return control;
    if (depth++ == 0) {
        fegetenv(&saved);
        fesetenv(FE_DFL_ENV);
    }
    set_control(DEFAULT_CONTROL);
    return control;
}

void pfaffian_interface_leave_mode(int callers_mode)
{
    if (!is_default(callers_mode) && --depth == 0)
        fesetenv(&saved);
    if (get_control() != callers_mode)
        set_control(callers_mode);
}
