/* A `mincost` instance in one form: every job has options, and an option is a window on a machine
 * with a convex cost of its end. An entry is a window without slack.
 *
 * Where all times are decimals they are counted in ticks, their greatest common divisor, so that
 * sums are exact and some optimal schedule lies on whole ticks. Certificates of release 0.1, which
 * had no presolve, are in these ticks. */
#ifndef SB_VERIFY_MINCOST_MODEL_H
#define SB_VERIFY_MINCOST_MODEL_H

#include <float.h>
#include <math.h>

#include "run/work.h"
#include "toolkit/numbers.h"

#define SB_MINCOST_DEFAULT_EPSILON 0.01

typedef struct SbOption {
    double release;
    double deadline; /* at most the horizon */
    double length;   /* 0: needs no machine time */
    double base;     /* the cost of ending at `due` */
    double due;
    double early; /* cost a tick */
    double late;
    int32_t job;
    int32_t machine; /* the first of its class */
    bool is_fixed;   /* runs exactly from release to deadline */
} SbOption;

typedef struct SbCostModel {
    int32_t job_count;
    int32_t machine_count; /* of identical machines, at most one for each job */
    int32_t class_count;   /* 1 for identical machines; else each machine is a class */
    int32_t class_size;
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
    double dearest;      /* the sum of each job's highest cost */
    double starts;       /* in all windows on all machines; INFINITY without ticks */
    bool has_windows;
    bool has_earliness;
    const struct SbShopRules *rules; /* NULL under `mincost` */
} SbCostModel;

/* Built once for each solver. NULL if the run has failed. */
const SbCostModel *sb_cost_model(SbWork *work);

/* What a schedule must hold. */
typedef struct SbCoverage {
    double weight;
    bool every_job; /* those without weight too */
} SbCoverage;

/* For a bound: a little less than the checker accepts. phi = 1 asks for every job. */
SbCoverage sb_demand_to_prove(const SbWork *work, const SbCostModel *model, double coverage);

/* The least weight that counts as covering phi. */
double sb_weight_for(const SbCostModel *model, double phi);

/* The first of the heaviest jobs other than `except`, or -1. */
int32_t sb_heaviest_job(const SbCostModel *model, int32_t except);

/* The next cost at or above the bound that an optimal schedule can have. */
double sb_next_possible_cost(const SbCostModel *model, double bound);

/* Sums of costs up to this one have no rounding error. */
static inline bool sb_is_exact_cost(const SbWork *work, double cost) {
    return work->units.is_whole && cost < SB_EXACT_LIMIT;
}

static inline double sb_option_cost(const SbOption *option, double end) {
    double lateness = end - option->due;
    return option->base + sb_max(option->late * lateness, -option->early * lateness);
}

/* The end for a start at or after the release; above the deadline if the start is too late. A sum
 * that passes the deadline by rounding alone ends on it; sums of whole numbers do not round. */
static inline double sb_option_end(const SbOption *option, double start) {
    if (option->is_fixed) {
        return start <= option->release ? option->deadline : INFINITY;
    }
    double end = start + option->length;
    if (end > option->deadline) {
        double excess = end - option->deadline;
        bool is_rounding = excess <= DBL_EPSILON * end && (excess < 1 || end > SB_EXACT_LIMIT);
        return is_rounding && start < option->deadline ? option->deadline : end;
    }
    return end > start ? end : nextafter(start, INFINITY);
}

/* The start for an end within the window. */
static inline double sb_option_start(const SbOption *option, double end) {
    return option->is_fixed ? option->release : sb_max(option->release, end - option->length);
}

/* The earliest of the cheapest ends from `first` to `last`. */
static inline double sb_cheapest_end(const SbOption *option, double first, double last) {
    return option->early > 0 ? sb_max(first, sb_min(option->due, last)) : first;
}

static inline double sb_first_end(const SbOption *option) {
    return sb_option_end(option, option->release);
}

/* Above ten million starts the two-phase algorithm skips some, and loses this factor. */
static inline double sb_skipping_loss(double starts, double epsilon) {
    return starts > 1e7 ? 1 + sb_max(epsilon, 0.01) : 1;
}

#endif
