/* The handler that XLA's foreign function interface calls for pfaffian.jax. The results say what is wanted:
 *
 *     pf        sign, log        pf, cofactors        sign, log, inverse        pairs
 *
 * The structures below are the fields that it uses of version 0.1 of that interface, which grows
 * only at their ends. An XLA that has left that version behind refuses the handler. */
#include <limits.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>

#include "codes.h"

void *pfaffian_private(const char *name);

enum { PF_INVERT_OR_NAN = 2, PF_COFACTORS, PF_PAIRS };
enum { METADATA = 1, EXECUTE = 3 };
enum { INVALID_ARGUMENT = 3, RESOURCE_EXHAUSTED = 8 };

typedef struct {
    size_t bytes;
    int type;
    void *next;
    struct metadata *metadata;
} extension;

#define HEADER size_t bytes; extension *extension

typedef struct { HEADER; int major, minor; } version;
struct metadata { size_t bytes; version version; uint32_t traits; };
typedef struct { HEADER; const char *message; int code; } error_request;
typedef struct { HEADER; version version; const void *internal; void *(*create_error)(error_request *); } services;
typedef struct { HEADER; int type; void *data; int64_t rank, *shape; } buffer;
typedef struct { HEADER; int64_t count; int *kinds; buffer **items; } buffers;
typedef struct { HEADER; const services *services; void *context; int stage; buffers arguments, results; } call_frame;

typedef const void *in;

/* The entry points for one of XLA's types. */
static struct kernels {
    int type;
    void (*value)(in, in, in, in, in, in, in, void *, void *, double *, int *);
    void (*values)(in, in, in, in, in, in, in, in, in, in, void *, void *, double *, int *, int *);
    void (*derivatives)(in, in, in, in, in, void *, void *, void *, int *);
} by_letter[] = {{.type = 11}, {.type = 12}, {.type = 15}, {.type = 18}};

__attribute__((constructor)) static void look_up(void)
{
    for (int letter = 0; letter < 4; letter++) {
        char value[] = "xvalue", values[] = "xvalues", derivatives[] = "xderivatives";
        *value = *values = *derivatives = "sdcz"[letter];
        by_letter[letter].value = pfaffian_private(value);
        by_letter[letter].values = pfaffian_private(values);
        by_letter[letter].derivatives = pfaffian_private(derivatives);
    }
}

static int compute(const struct kernels *kernels, const buffer *a, const buffers *results)
{
    int64_t matrices = 1;
    for (int axis = 0; axis < a->rank - 2; axis++)
        matrices *= a->shape[axis];
    if (matrices > INT_MAX / 2)
        return PF_BAD_ARGUMENT;

    const buffer *last = results->items[results->count - 1];
    const int n = a->shape[a->rank - 1], count = matrices, one = 1, method = PF_AUTO;
    const int layout = PF_LOWER + PF_NEGATE + PF_SKEW_PART, scalars = results->count - (last->rank == a->rank);
    const int logarithmic = scalars == 2, task = logarithmic ? PF_INVERT_OR_NAN : scalars ? PF_COFACTORS : PF_PAIRS;
    const double unchecked = -1, one_pass = INFINITY;
    double unused, worst_error;
    void *pf = results->items[0]->data, *logabs = logarithmic ? results->items[1]->data : &unused;
    int status = PF_SUCCESS, first_bad;

    if (count && scalars < results->count)
        kernels->derivatives(&n, &count, a->data, &task, &(int){last->shape[a->rank - 2]}, last->data, pf, logabs, &status);
    else if (count == 1)
        kernels->value(&n, a->data, &layout, &unchecked, &method, &one_pass, &logarithmic, pf, logabs, &worst_error, &status);
    else if (count)
        kernels->values(&n, &count, &one, a->data, &layout, &unchecked, &method, &one_pass, &logarithmic, &one, pf, logabs,
                        &worst_error, &status, &first_bad);
    return status;
}

/* Takes a stack of matrices stored by rows, and not of order 0. Returns NULL or XLA's error. */
void *pfaffian_xla_handler(call_frame *call)
{
    if (call->extension && call->extension->type == METADATA) {
        call->extension->metadata->version = (version){sizeof(version), NULL, 0, 1};
        call->extension->metadata->traits = 0;
        return NULL;
    }
    int status = PF_BAD_ARGUMENT;
    for (int letter = 0; letter < 4 && call->stage == EXECUTE; letter++)
        if (by_letter[letter].type == call->arguments.items[0]->type)
            status = compute(by_letter + letter, call->arguments.items[0], &call->results);
    if (status <= PF_NOT_FINITE)
        return NULL;
    int is_short = status == PF_NO_MEMORY;
    return call->services->create_error(&(error_request){
        sizeof(error_request), NULL,
        is_short ? "There is not enough memory for the workspace of pfaffian." : "pfaffian takes at most 2^30 matrices a call.",
        is_short ? RESOURCE_EXHAUSTED : INVALID_ARGUMENT});
}
