/* The fields that our handler uses of version 0.1 of XLA's foreign function interface, which grows only at the
 * ends of its structures. An XLA that has left that version behind refuses the handler. */
#include <stddef.h>
#include <stdint.h>

enum { F32 = 11, F64 = 12, C64 = 15, C128 = 18 };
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
typedef struct { int type; void *value; } scalar;
typedef struct { HEADER; int64_t count; int *kinds; void *names; scalar **items; } attributes;
typedef struct { HEADER; const services *services; void *context; int stage; buffers arguments, results; attributes attributes; } call_frame;
