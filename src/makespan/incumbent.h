/* What `best` has so far, and the steps that improve it. Each step ends with its effort. */
#ifndef SB_MAKESPAN_INCUMBENT_H
#define SB_MAKESPAN_INCUMBENT_H

#include "makespan/assignment.h"
#include "toolkit/effort.h"
#include "toolkit/incumbent.h"
#include "toolkit/random.h"
#include "toolkit/sort.h"

typedef struct SbBest {
    SbWork *work;
    SbIncumbent incumbent;
    SbPlacement *jobs;    /* the incumbent's schedule */
    const double *prices; /* of the machines, from the LP */
    SbRandom random;
} SbBest;

static inline bool sb_best_goes_on(const SbBest *best, const SbEffort *effort) {
    return !effort->is_over && !sb_incumbent_is_final(&best->incumbent);
}

/* Whether loads are whole numbers, without rounding error. */
static inline bool sb_loads_are_whole(const SbBest *best) {
    return best->work->units.is_whole && best->incumbent.cost <= SB_EXACT_LIMIT;
}

/* A limit whose refutation raises the bound by this share of the gap to `ceiling`. */
double sb_limit_towards(const SbBest *best, double ceiling, double share);

/* Keeps the better schedule, and releases the other. Returns whether the new one is better. */
bool sb_offer_assignment(SbBest *best, SbPlacement *jobs);
void sb_offer_makespan_bound(SbBest *best, double bound, SbCertificate certificate);

/* Identical machines count as if their pairs were listed, up to a limit. */
double sb_pairs_to_search(const SbInstance *instance);

/* By falling shortest time. Look at sb_failed afterwards. */
SbKeyed *sb_longest_jobs_first(SbWork *work);

void sb_try_lpt(SbBest *best, SbEffort *effort);
void sb_try_counting(SbBest *best, SbEffort *effort);
void sb_try_subsets(SbBest *best, SbEffort *effort);
void sb_try_branching(SbBest *best, SbEffort *effort);
void sb_search_assignments(SbBest *best, SbEffort *effort);

#endif
