/* Lower bounds on the makespan, each valid for any values and despite rounding error.
 * They take identical machines as one class. docs/algorithms/makespan.md gives their layouts. */
#ifndef SB_VERIFY_MAKESPAN_BOUNDS_H
#define SB_VERIFY_MAKESPAN_BOUNDS_H

#include <math.h>

#include "model/instance.h"
#include "run/work.h"
#include "toolkit/numbers.h"

#define SB_LL_DUAL_PROOF "makespan-ll-dual"
#define SB_LST_DUAL_PROOF "makespan-lst-dual"
#define SB_COUNTING_PROOF "makespan-counting"
#define SB_MAKESPAN_TREE_PROOF "makespan-tree"

double sb_shortest_time(const SbInstance *instance, int32_t job);

/* The largest of the jobs' shortest times: a bound with and without preemption. */
double sb_longest_job(const SbInstance *instance);

/* The largest number of at most six decimals that divides all times; 0 if there is none. */
double sb_makespan_grain(const SbInstance *instance);

/* For a bound without preemption. A grain of 0 leaves it as it is. */
double sb_round_up_to_grain(double bound, double grain);

/* The same at the instance's grain, unless the problem allows preemption. */
double sb_round_makespan_up(const SbWork *work, double bound);

/* Fails the run unless it has this problem, or R || Cmax. */
bool sb_makespan_bound_suits(SbWork *work, SbProblem problem);

/* Defines an SbProofKind's `derive` from a bound. */
#define SB_MAKESPAN_DERIVATION(name, bound, problem)                                               \
    static double name(SbWork *work, const double *values, size_t count, double coverage) {        \
        (void)coverage;                                                                            \
        return sb_makespan_bound_suits(work, problem)                                              \
                   ? sb_round_makespan_up(work, bound(work, values, count))                        \
                   : 0;                                                                            \
    }

/* Within this range nothing overflows or underflows. */
static inline bool sb_is_usable_limit(double value) {
    return value >= 1e-100 && value <= 1e100;
}

static inline double sb_usable_weight(double weight) {
    return sb_is_usable_limit(weight) ? weight : 0;
}

/* The bound that follows if no schedule keeps to the limit. */
static inline double sb_bound_beyond(const SbInstance *instance, double limit) {
    return limit < SB_EXACT_LIMIT && sb_optimum_is_whole(instance, SB_MAKESPAN) ? floor(limit) + 1
                                                                                : limit;
}

/* A weight for each machine, then (job, weight) by rising job. Holds with preemption too. */
double sb_ll_dual_bound(SbWork *work, const double *values, size_t count);

/* A threshold, then a weight for each machine. */
double sb_lst_dual_bound(SbWork *work, const double *values, size_t count);

/* One size: counts the jobs whose shortest time is at least that. */
double sb_counting_bound(SbWork *work, const double *values, size_t count);

/* The records of a tree: see node.h. */
double sb_makespan_tree_bound(SbWork *work, const double *values, size_t count);

#endif
