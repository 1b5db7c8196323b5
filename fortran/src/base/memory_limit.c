/* How much memory this process may have. Linux grants more than that and kills the process later, so a
 * failing allocation is no guard. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __linux__
enum { LONGEST = 4096, MOST_FIELDS = 32 };

static FILE *open_in(const char *folder, const char *name)
{
    char path[LONGEST];
    return snprintf(path, LONGEST, "%s/%s", folder, name) < LONGEST ? fopen(path, "re") : NULL;
}

static int lists_memory(char *names)
{
    for (char *rest, *name = strtok_r(names, ",", &rest); name; name = strtok_r(NULL, ",", &rest))
        if (strcmp(name, "memory") == 0)
            return 1;
    return 0;
}

/* Finds the group of the process, in lines "number:controllers:group". Version 2 names no controller. */
static int find_group(const char *process, int version, char group[LONGEST])
{
    FILE *file = open_in(process, "cgroup");
    int found = 0;
    for (char line[LONGEST]; file && !found && fgets(line, LONGEST, file);) {
        char *controllers = strchr(line, ':'), *path = controllers ? strchr(++controllers, ':') : NULL;
        if (!path)
            continue;
        *path++ = 0;
        found = version == 2 ? !*controllers : lists_memory(controllers);
        snprintf(group, LONGEST, "%.*s", (int)strcspn(path, "\n"), path);
    }
    if (file)
        fclose(file);
    return found;
}

/* The least limit from the group up to the mount. No limit is a missing file, or the word "max". */
static double limit_of_group(const char *mount, const char *group, const char *name)
{
    char folder[LONGEST], text[32];
    double limit = INFINITY;
    if (snprintf(folder, LONGEST, "%s%s", mount, group) >= LONGEST)
        return limit;
    for (char *end = folder + strlen(folder); end && end >= folder + strlen(mount); end = strrchr(folder, '/')) {
        *end = 0;
        FILE *file = open_in(folder, name);
        if (file && fgets(text, sizeof text, file) && *text >= '0' && *text <= '9' && atof(text) < limit)
            limit = atof(text);
        if (file)
            fclose(file);
    }
    return limit;
}

/* A line of mountinfo has the root and the mount point as its fields 4 and 5, and ends in "kind source options". */
static double limit_of_mount(const char *process, char *line)
{
    char *fields[MOST_FIELDS], *rest, group[LONGEST];
    int count = 0;
    for (char *field = strtok_r(line, " \n", &rest); field && count < MOST_FIELDS; field = strtok_r(NULL, " \n", &rest))
        fields[count++] = field;
    if (count < 9)
        return INFINITY;
    const char *root = fields[3], *kind = fields[count - 3];
    int version = strcmp(kind, "cgroup2") == 0 ? 2 : strcmp(kind, "cgroup") == 0 && lists_memory(fields[count - 1]);
    if (!version || !find_group(process, version, group))
        return INFINITY;
    /* A container mounts only its own part of the tree. */
    size_t skipped = strcmp(root, "/") == 0 ? 0 : strlen(root);
    int is_inside = strncmp(group, root, skipped) == 0 && (group[skipped] == '/' || !group[skipped]);
    return limit_of_group(fields[4], is_inside ? group + skipped : "", version == 2 ? "memory.max" : "memory.limit_in_bytes");
}
#endif

/* In bytes: the least of the machine's memory and the limits of the cgroups of the process whose folder is
 * given, such as /proc/self. */
double pfaffian_memory_limit(const char process[])
{
    double limit = INFINITY;
#ifdef _SC_PHYS_PAGES
    limit = (double)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE);
#endif
#ifdef __linux__
    FILE *mounts = open_in(process, "mountinfo");
    for (char line[LONGEST]; mounts && fgets(line, LONGEST, mounts);) {
        double found = limit_of_mount(process, line);
        limit = found < limit ? found : limit;
    }
    if (mounts)
        fclose(mounts);
#else
    (void)process;
#endif
    return limit;
}
