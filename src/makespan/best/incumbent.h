/* What `best` has so far, and the steps that improve it. Each step ends with its effort. */
#ifndef SB_MAKESPAN_BEST_INCUMBENT_H
#define SB_MAKESPAN_BEST_INCUMBENT_H

#include "makespan/assignment.h"
#include "toolkit/effort.h"
#include "toolkit/random.h"

/* Half of what a result's status allows. */
#define SB_CLOSED_GAP 5e-10

/* What carries over from one turn of the configuration bound to the next. */
typedef struct SbAscent {
    double *profits;
    int32_t calls;
    double out_of_reach; /* a limit that no profits refute, or 0 */
} SbAscent;

typedef struct SbIncumbent {
    SbWork *work;
    SbAssignment assignment;
    SbProvedBound proved; /* rounded up to the grain */
    double grain;  /* every load is a multiple; 0 if there is none that doubles can resolve */
    bool is_exact; /* the grain is whole, so loads have no rounding error */
    const double *prices; /* of the machines, from the LP */
    bool has_solved_lp;   /* else the prices are estimates */
    SbRandom random;
    SbAscent ascent;
} SbIncumbent;

static inline bool sb_is_proved_optimal(const SbIncumbent *best) {
    double makespan = best->assignment.makespan;
    return best->proved.value >= (best->is_exact ? makespan : makespan * (1 - SB_CLOSED_GAP));
}

/* Sets the grain, once there is an assignment. */
void sb_find_grain(SbIncumbent *best);

/* A limit that admits the multiple of the grain nearest to this load, but not the next. */
double sb_limit_at(const SbIncumbent *best, double load);

/* A limit whose refutation raises the bound by this share of the gap to `ceiling`. */
double sb_limit_towards(const SbIncumbent *best, double ceiling, double share);

/* Keeps the better, and releases the other. */
void sb_offer_assignment(SbIncumbent *best, SbAssignment assignment);
/* The same for each job's machine. */
void sb_offer_machines(SbIncumbent *best, const int32_t *machines);
/* Keeps the better, with a copy of its certificate. */
void sb_offer_bound(SbIncumbent *best, SbProvedBound proved);

void sb_try_longest_first(SbIncumbent *best, SbEffort *effort);
void sb_try_counting(SbIncumbent *best, SbEffort *effort);
void sb_try_subsets(SbIncumbent *best);
void sb_try_branching(SbIncumbent *best, SbEffort *effort);
void sb_search_assignments(SbIncumbent *best, SbEffort *effort);
void sb_raise_configuration_bound(SbIncumbent *best, SbEffort *effort);

#endif
