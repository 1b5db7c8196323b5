/* A relinked program has no argument for our options, so they come from its environment. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/mode.h"
#include "pfapack.h"

double accuracy;
int is_verbose;

static void read_accuracy(const char *text)
{
    char *end;
    accuracy = strtod(text, &end);
    if (*end || !(accuracy > 0)) {
        fprintf(stderr, "pfaffian: PFAFFIAN_ACCURACY must be a positive number or inf, not '%s'; the default holds.\n", text);
        accuracy = 0;
    }
}

__attribute__((constructor)) static void read_settings(void)
{
    const char *text = getenv("PFAFFIAN_ACCURACY");
    if (text && *text)
        IN_DEFAULT_MODE(read_accuracy(text));
    text = getenv("PFAFFIAN_VERBOSE");
    is_verbose = text && *text && strcmp(text, "0");
}

void announce(const char *routine, atomic_flag *is_announced)
{
    if (!atomic_flag_test_and_set(is_announced))
        fprintf(stderr, "pfaffian: %s is served by libpfaffian-compat.\n", routine);
}
