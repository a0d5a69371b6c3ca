/* What each problem does with each field of an instance. */
#ifndef SB_MODEL_PROBLEMS_H
#define SB_MODEL_PROBLEMS_H

#include "schedbound.h"

/* Whether the field's values bear on which schedules are feasible or what they cost. */
bool sb_field_matters(const SbInstance *instance, SbProblem problem, const SbField *field);

/* Whether the objective is a weighted sum of completion times. */
bool sb_sums_completions(const SbInstance *instance, SbProblem problem);

static inline bool sb_is_makespan(SbProblem problem) {
    return problem == SB_MAKESPAN || problem == SB_MAKESPAN_PMTN;
}

/* Whether the objective is the largest of the costs, not their weighted sum. */
static inline bool sb_is_maximum(SbObjective objective) {
    return objective == SB_MIN_MAKESPAN || objective == SB_MIN_MAX_TARDINESS;
}

/* On several machines, an optimal preemptive schedule may split jobs at any fraction. */
static inline bool sb_splits_freely(SbProblem problem) {
    return problem == SB_MAKESPAN_PMTN || problem == SB_ORDERS_PMTN;
}

#endif
