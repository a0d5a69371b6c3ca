/* Predecessors as a file names them, which may be before it lists them. */
#ifndef IO_READ_SHOP_PRECEDENCE_H
#define IO_READ_SHOP_PRECEDENCE_H

#include "read/parse.h"

typedef struct Arc {
    int32_t job, predecessor;
    const char *place;
} Arc;

/* Starts as {0}. */
typedef struct Precedence {
    Arc *arcs;
    size_t count, capacity;
} Precedence;

bool precedence_add(const Parse *parse, Precedence *precedence, Arc arc);

/* Refuses the id, and suggests a job's. */
bool precedence_refuse_unknown(const Parse *parse, const char *place, const IdTable *jobs,
                               int32_t job, Span id);

/* Refuses a cycle at the place that closes it, and else hands the arcs to the builder. */
bool precedence_finish(const Parse *parse, const Precedence *precedence, const IdTable *jobs);

#endif
