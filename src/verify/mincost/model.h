/* A `mincost` instance in one form: every job has options, and an option is a window on a machine
 * with a convex cost of its end. An entry is a window without slack.
 *
 * Where all times are decimals they are counted in ticks, their greatest common divisor, so that
 * sums are exact and some optimal schedule lies on whole ticks. */
#ifndef SB_VERIFY_MINCOST_MODEL_H
#define SB_VERIFY_MINCOST_MODEL_H

#include <float.h>
#include <math.h>

#include "run/work.h"

typedef struct SbOption {
    double release;
    double deadline; /* at most the horizon */
    double length;   /* 0: needs no machine time */
    double base;     /* the cost of ending at `due` */
    double due;
    double early; /* cost a tick */
    double late;
    int32_t job;
    int32_t machine;
    bool is_fixed; /* runs exactly from release to deadline */
} SbOption;

typedef struct SbCostModel {
    int32_t job_count;
    int32_t machine_count;
    int32_t option_count;
    const double *weight;
    int32_t *first_option;
    SbOption *options; /* only those that meet their deadline */
    double total_weight;
    double horizon; /* some optimal schedule ends by then, whichever jobs it holds */
    bool in_ticks;
    double tick_numerator;
    double tick_denominator;
    double weight_grain; /* divides every weight; 0 if unknown */
    double cost_grain;   /* divides the cost of every schedule on whole ticks; 0 if unknown */
    double total_slope;  /* the sum of each job's steepest cost a tick */
    bool has_windows;
    bool has_earliness;
} SbCostModel;

/* Built once for each solver. NULL if the run has failed. */
const SbCostModel *sb_cost_model(SbWork *work);

/* What a schedule must hold. */
typedef struct SbDemand {
    double weight;
    bool every_job; /* those without weight too */
} SbDemand;

/* For a bound: a little less than the checker accepts. phi = 1 asks for every job. */
SbDemand sb_demand_to_prove(const SbWork *work, const SbCostModel *model, double coverage);

/* The next cost at or above the bound that an optimal schedule can have. */
double sb_next_possible_cost(const SbCostModel *model, double bound);

static inline void sb_release_all(SbWork *work, const void *const *blocks, size_t count) {
    for (size_t k = 0; k < count; k++) {
        sb_release(work, blocks[k]);
    }
}

/* How much dearer a step gets when it jumps about among this many items. */
static inline double sb_cache_factor(double items) {
    return items > 16384 ? 1 + 0.7 * ilogb(items / 16384) : 1;
}

/* Unlike fmin and fmax these compile to one instruction, since they need not care about NaN. */
static inline double sb_lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double sb_greater(double a, double b) {
    return a > b ? a : b;
}

static inline double sb_option_cost(const SbOption *option, double end) {
    double lateness = end - option->due;
    return option->base + sb_greater(option->late * lateness, -option->early * lateness);
}

/* The end for a start at or after the release; above the deadline if the start is too late. A sum
 * that passes the deadline by rounding alone ends on it, as the checker allows. */
static inline double sb_option_end(const SbOption *option, double start) {
    if (option->is_fixed) {
        return start <= option->release ? option->deadline : INFINITY;
    }
    double end = start + option->length;
    if (end > option->deadline) {
        return end - option->deadline <= DBL_EPSILON * end && start < option->deadline
                   ? option->deadline
                   : end;
    }
    return end > start ? end : nextafter(start, INFINITY);
}

/* The start for an end within the window. */
static inline double sb_option_start(const SbOption *option, double end) {
    return option->is_fixed ? option->release : sb_greater(option->release, end - option->length);
}

/* The earliest of the cheapest ends from `first` to `last`. */
static inline double sb_cheapest_end(const SbOption *option, double first, double last) {
    return option->early > 0 ? sb_greater(first, sb_lesser(option->due, last)) : first;
}

static inline double sb_first_end(const SbOption *option) {
    return sb_option_end(option, option->release);
}

/* How far the checker lets a piece's length be off. */
static inline double sb_time_noise(const SbCostModel *model) {
    return model->in_ticks ? 0 : 4 * DBL_EPSILON * model->horizon;
}

#endif
