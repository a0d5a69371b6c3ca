/* How an algorithm's time and memory grow from one size to ten times that, as a Markdown table. */
#ifndef BENCH_SUPPORT_SCALING_H
#define BENCH_SUPPORT_SCALING_H

#include "schedbound.h"

typedef struct Shape {
    const char *label;
    SbInstance *(*build)(int32_t size, const void *context); /* NULL on failure */
    const void *context;
} Shape;

/* One run, in a process of its own so that the peak is its own. */
typedef struct RunCost {
    bool solved;
    double seconds;    /* of sb_solver_new and sb_solve, so with validation and the checker */
    double peak_bytes; /* resident, with the instance and the few MiB of the calling process */
    double gap;        /* (objective - bound) / objective */
} RunCost;

/* Says on stderr why a run did not solve. */
RunCost measure_run(Shape shape, int32_t size, const SbRequest *request);

void print_scaling_header(void);

/* These print the row for `size` and 10 x `size`, and return whether both runs solved. */
bool print_scaling_row(Shape shape, int32_t size, SbProblem problem, const char *algorithm);
bool print_request_scaling_row(Shape shape, int32_t size, const SbRequest *request);

#endif
