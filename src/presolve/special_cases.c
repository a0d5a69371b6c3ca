#include "presolve/special_cases.h"

#include <string.h>

#include "check/claims.h"
#include "model/instance.h"
#include "toolkit/numbers.h"

/* Each family solves fewer jobs outright, and keeps its paper's guarantee. */
enum { LEAST_JOBS = 16 };
/* With more jobs, the pooled and fluid bounds of `orders` come sooner than the prices of `mincost`.
 */
enum { MOST_ON_IDENTICAL = 10000, MOST_ON_UNRELATED = 1000 };

/* Only `general` branches on data that are not whole, which pays up to so many jobs. */
enum { MOST_FOR_GENERAL = 50 };

static double latest_release(const SbInstance *instance) {
    double latest = 0;
    for (int64_t pair = 0; pair < sb_pair_count(instance); pair++) {
        latest = sb_max(latest, instance->pair_release[pair]);
    }
    return latest;
}

/* What completion time adds to flow time. NaN unless both are exact for every schedule without
 * needless idle time, since a proof for one would otherwise be too coarse for the other. */
static double flow_shift(const SbWork *work) {
    const SbInstance *instance = work->instance;
    double horizon = latest_release(instance);
    if (work->problem != SB_MINCOST || instance->cost_kind != SB_FLOW || horizon == 0) {
        return 0;
    }
    double weight = 0;
    double shift = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        weight += instance->weight[job];
        shift += instance->weight[job] * sb_earliest_release(instance, job);
        horizon += instance->pair_time[instance->first_pair[job]];
    }
    return work->units.is_whole && weight * horizon < SB_EXACT_LIMIT ? shift : NAN;
}

static bool is_equal(const SbWork *work, SbProblem problem) {
    const SbInstance *instance = work->instance;
    bool is_plain = work->problem == SB_MINCOST
                        ? instance->cost_kind == SB_FLOW || instance->cost_kind == SB_COMPLETION ||
                              (instance->cost_kind == SB_TARDINESS && problem == SB_GENERAL)
                        : work->problem == SB_ORDERS || work->problem == SB_ORDERS_PMTN;
    return is_plain && problem != work->problem && sb_asks_for_every_job(work->request) &&
           instance->order_count == 0 && instance->deadline == NULL &&
           instance->first_entry == NULL && sb_job_without_machine(instance) < 0 &&
           sb_problem_is_preemptive(problem) == sb_problem_is_preemptive(work->problem) &&
           (problem == SB_GENERAL ||
            ((instance->machine_count == 1 || problem == SB_MINCOST || problem == SB_ORDERS) &&
             !isnan(flow_shift(work))));
}

static SbProblem single_for(const SbWork *work) {
    return sb_problem_is_preemptive(work->problem) ? SB_SINGLE_PMTN : SB_SINGLE;
}

SbProblem sb_best_equal_problem(const SbWork *work) {
    const SbInstance *instance = work->instance;
    int32_t most = instance->identical_machines ? MOST_ON_IDENTICAL : MOST_ON_UNRELATED;
    bool suits_orders = latest_release(instance) == 0 || instance->job_count > most;
    SbProblem problem = instance->machine_count == 1 ? single_for(work)
                        : suits_orders               ? SB_ORDERS
                                                     : SB_MINCOST;
    if (instance->job_count < LEAST_JOBS || !(sb_parameter(work, "effort") > 0)) {
        return work->problem;
    }
    problem = is_equal(work, problem) ? problem : work->problem;
    bool needs_general =
        problem == SB_MINCOST && !work->units.is_whole && instance->job_count <= MOST_FOR_GENERAL;
    return needs_general && is_equal(work, SB_GENERAL) ? SB_GENERAL : problem;
}

SbProblem sb_problem_of_kind(const SbWork *work, const char *kind) {
    return strstr(kind, "single-") == kind    ? single_for(work)
           : strstr(kind, "orders-") == kind  ? SB_ORDERS
           : strstr(kind, "mincost-") == kind ? SB_MINCOST
           : strstr(kind, "general-") == kind ? SB_GENERAL
                                              : work->problem;
}

static void *with_cost_kind(SbWork *work, double kind) {
    SbInstance *copy = SB_NEW(work, SbInstance, 1);
    if (copy != NULL) {
        *copy = *work->instance;
        copy->cost_kind = (SbCostKind)kind;
        copy->objective = SB_AS_COST_KIND;
    }
    return copy;
}

double sb_recast(SbWork *work, SbProblem problem) {
    bool keeps_cost = problem == SB_GENERAL && work->problem == SB_MINCOST;
    SbCostKind kind = keeps_cost ? work->instance->cost_kind : SB_COMPLETION;
    const SbInstance *instance =
        is_equal(work, problem) ? sb_shared(work, with_cost_kind, kind) : NULL;
    if (instance == NULL) {
        return 0;
    }
    double shift = keeps_cost ? 0 : flow_shift(work);
    SbUnits *units = &work->units;
    units->fixed_cost += shift;
    units->offset -= (long double)shift * units->unit_cost.grain * units->weight.grain;
    /* On one machine, some optimal schedule preempts only at release dates. */
    units->is_whole |= problem == SB_SINGLE_PMTN && units->time.is_exact && units->weight.is_exact;
    work->instance = instance;
    work->problem = problem;
    return shift;
}
