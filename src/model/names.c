/* The names that users see for problems, cost kinds, objectives and statuses. */
#include <string.h>

#include "schedbound.h"

static const char *const PROBLEMS[SB_PROBLEM_COUNT] = {
    "single", "single-pmtn", "makespan", "makespan-pmtn",
    "orders", "orders-pmtn", "mincost",  "general"};

static const char *const NOTATIONS[SB_PROBLEM_COUNT] = {"1 | r_j | sum w_j C_j",
                                                        "1 | r_j, pmtn | sum w_j C_j",
                                                        "R || Cmax",
                                                        "R | pmtn | Cmax",
                                                        "R | r_ij | sum w_L C_L",
                                                        "R | r_ij, pmtn | sum w_L C_L",
                                                        "general minimum cost",
                                                        "R | r_ij, prec, s_ijk, closed | any"};

static const char *const COST_KINDS[SB_COST_KIND_COUNT] = {"tardiness", "earliness-tardiness",
                                                           "flow", "completion"};

static const char *const OBJECTIVES[SB_OBJECTIVE_COUNT] = {
    "",          "completion",    "flow",    "tardiness", "earliness-tardiness",
    "late-jobs", "max-tardiness", "makespan"};

static const char *const STATUSES[SB_STATUS_COUNT] = {"pending",    "optimal", "feasible",
                                                      "infeasible", "timeout", "error"};

static const char *name_at(const char *const *names, int count, int index) {
    return index >= 0 && index < count ? names[index] : "";
}

static int index_of(const char *const *names, int count, const char *name) {
    for (int index = 0; index < count; index++) {
        if (strcmp(names[index], name) == 0) {
            return index;
        }
    }
    return -1;
}

const char *sb_version(void) {
    return SB_VERSION;
}

const char *sb_problem_name(SbProblem problem) {
    return name_at(PROBLEMS, SB_PROBLEM_COUNT, problem);
}

const char *sb_problem_notation(SbProblem problem) {
    return name_at(NOTATIONS, SB_PROBLEM_COUNT, problem);
}

SbProblem sb_problem_named(const char *name) {
    return (SbProblem)index_of(PROBLEMS, SB_PROBLEM_COUNT, name);
}

bool sb_problem_is_preemptive(SbProblem problem) {
    return problem == SB_SINGLE_PMTN || problem == SB_MAKESPAN_PMTN || problem == SB_ORDERS_PMTN;
}

const char *sb_cost_kind_name(SbCostKind kind) {
    return name_at(COST_KINDS, SB_COST_KIND_COUNT, kind);
}

SbCostKind sb_cost_kind_named(const char *name) {
    return (SbCostKind)index_of(COST_KINDS, SB_COST_KIND_COUNT, name);
}

const char *sb_objective_name(SbObjective objective) {
    return name_at(OBJECTIVES, SB_OBJECTIVE_COUNT, objective);
}

SbObjective sb_objective_named(const char *name) {
    return name[0] == '\0' ? SB_NO_OBJECTIVE
                           : (SbObjective)index_of(OBJECTIVES, SB_OBJECTIVE_COUNT, name);
}

const char *sb_status_name(SbStatus status) {
    return name_at(STATUSES, SB_STATUS_COUNT, (int)status);
}

SbStatus sb_status_named(const char *name) {
    int index = index_of(STATUSES, SB_STATUS_COUNT, name);
    return index < 0 ? SB_STATUS_COUNT : (SbStatus)index;
}
