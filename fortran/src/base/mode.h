/* The library needs the default floating-point mode: no traps, subnormal numbers kept, and rounding to nearest.
 * Every way into it from a caller's program sets that mode, and afterwards restores the caller's with its flags. */
#ifndef PFAFFIAN_MODE_H
#define PFAFFIAN_MODE_H

/* What the first returns goes to the second. */
int pfaffian_interface_enter_mode(void);
void pfaffian_interface_leave_mode(int callers_mode);

#define IN_DEFAULT_MODE(...)                                \
    do {                                                    \
        int callers_mode = pfaffian_interface_enter_mode(); \
        __VA_ARGS__;                                        \
        pfaffian_interface_leave_mode(callers_mode);        \
    } while (0)

#endif
