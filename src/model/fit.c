/* Which data each problem can honour. Data that only another objective would read (due dates,
 * weights under `makespan`) restricts no schedule, and passes. */
#include "model/error.h"
#include "model/instance.h"

static SbCode refuse(SbProblem problem, const char *what, const char *field, SbProblem instead,
                     SbError *error) {
    return sb_error(
        error, SB_BAD_INPUT,
        "problem '%s' cannot honour %s: use --problem %s, or drop them with --ignore %s",
        sb_problem_name(problem), what, sb_problem_name(instead), field);
}

static bool has_release_dates(const SbInstance *instance) {
    for (int64_t pair = 0; pair < sb_pair_count(instance); pair++) {
        if (instance->pair_release[pair] > 0) {
            return true;
        }
    }
    return false;
}

static SbCode fits_mincost(const SbInstance *instance, SbError *error) {
    if (instance->order_count > 0) {
        return refuse(SB_MINCOST, "orders", "orders", SB_ORDERS, error);
    }
    bool needs_due =
        instance->cost_kind == SB_TARDINESS || instance->cost_kind == SB_EARLINESS_TARDINESS;
    if (needs_due && instance->due == NULL && sb_pair_count(instance) > 0) {
        return sb_error(error, SB_BAD_INPUT,
                        "the cost '%s' needs due dates: add them, or choose --cost flow or "
                        "--cost completion",
                        sb_cost_kind_name(instance->cost_kind));
    }
    return SB_OK;
}

SbCode sb_instance_fits(const SbInstance *instance, SbProblem problem, SbError *error) {
    if (problem < 0 || problem >= SB_PROBLEM_COUNT) {
        return sb_error(error, SB_BAD_PARAMETER, "there is no such problem");
    }
    if (problem == SB_MINCOST) {
        return fits_mincost(instance, error);
    }
    if (instance->first_entry != NULL) {
        return sb_error(error, SB_BAD_INPUT,
                        "problem '%s' cannot honour entries: use --problem mincost",
                        sb_problem_name(problem));
    }
    if (instance->deadline != NULL) {
        return refuse(problem, "deadlines", "deadline", SB_MINCOST, error);
    }
    SbProblem wider = sb_problem_is_preemptive(problem) ? SB_ORDERS_PMTN : SB_ORDERS;
    bool single = problem == SB_SINGLE || problem == SB_SINGLE_PMTN;
    if (single && instance->machine_count > 1) {
        return sb_error(error, SB_BAD_INPUT,
                        "problem '%s' has one machine, but the instance has %d machines: use "
                        "--problem %s",
                        sb_problem_name(problem), instance->machine_count, sb_problem_name(wider));
    }
    if (single && instance->order_count > 0) {
        return refuse(problem, "orders", "orders", wider, error);
    }
    if ((problem == SB_MAKESPAN || problem == SB_MAKESPAN_PMTN) && has_release_dates(instance)) {
        return refuse(problem, "release dates", "r", wider, error);
    }
    return SB_OK;
}
