/* What the routines of libpfaffian-compat share. */
#include <ctype.h>
#include <stdatomic.h>

#pragma GCC visibility push(hidden)

/* PFAPACK's own code. */
enum { NO_MEMORY = -100 };

/* From the environment, when the library is loaded. */
extern double accuracy;
extern int is_verbose;

void announce(const char *routine, atomic_flag *is_announced);

#pragma GCC visibility pop

/* Says once that we serve the present function, if the environment asks for that. */
#define ANNOUNCE()                                         \
    static atomic_flag is_announced = ATOMIC_FLAG_INIT;    \
    if (is_verbose)                                        \
    announce(__func__, &is_announced)

static inline int is_letter(const char *given, char letter)
{
    return toupper((unsigned char)*given) == letter;
}

static inline int is_one_of(const char *given, char first, char second)
{
    return is_letter(given, first) || is_letter(given, second);
}
