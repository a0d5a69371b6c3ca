#include "read/objective.h"

#include <stdlib.h>

static const char *name_of(Objective objective) {
    return read_choice_word(CHOICE_OBJECTIVE, objective);
}

static bool is_makespan(SbProblem problem) {
    return problem == SB_MAKESPAN || problem == SB_MAKESPAN_PMTN;
}

/* Flow time is completion time only without release dates, which is checked later. */
static bool may_minimise(SbProblem problem, Objective objective) {
    if (problem == SB_MINCOST) {
        return sb_cost_kind_named(name_of(objective)) != SB_NO_COST;
    }
    return is_makespan(problem) ? objective == OBJECTIVE_MAKESPAN
                                : objective == OBJECTIVE_COMPLETION || objective == OBJECTIVE_FLOW;
}

Objective objective_in_force(const Parse *parse) {
    const ReadOptions *options = parse->options;
    if (options->chosen[CHOICE_OBJECTIVE] != OBJECTIVE_UNSET) {
        return options->chosen[CHOICE_OBJECTIVE];
    }
    bool is_other_problem = options->problem != SB_NO_PROBLEM && options->problem != SB_MINCOST &&
                            !may_minimise(options->problem, parse->objective);
    return is_other_problem || options->cost_kind != SB_NO_COST ? OBJECTIVE_UNSET
                                                                : parse->objective;
}

bool objective_chooses_problem(const Parse *parse) {
    return objective_in_force(parse) != OBJECTIVE_UNSET &&
           parse->options->problem == SB_NO_PROBLEM && parse->options->cost_kind == SB_NO_COST;
}

SbProblem objective_problem(Objective objective, FieldSet fields, bool has_machines) {
    if (objective == OBJECTIVE_MAKESPAN) {
        return SB_MAKESPAN;
    }
    bool sums_completions = objective == OBJECTIVE_UNSET
                                ? !field_in(fields, FIELD_DUE)
                                : objective == OBJECTIVE_COMPLETION ||
                                      (objective == OBJECTIVE_FLOW && !field_in(fields, FIELD_R));
    if (!sums_completions || field_in(fields, FIELD_START) || field_in(fields, FIELD_DEADLINE)) {
        return SB_MINCOST;
    }
    return has_machines || field_in(fields, FIELD_ORDER) ? SB_ORDERS : SB_SINGLE;
}

bool has_release_dates(const SbInstance *instance) {
    for (int64_t pair = 0; pair < instance->first_pair[instance->job_count]; pair++) {
        if (instance->pair_release[pair] > 0) {
            return true;
        }
    }
    return false;
}

/* The end of a job in no order does not count, but the problem `makespan` would count it. */
static bool has_job_in_no_order(const SbInstance *instance) {
    bool *is_member = calloc((size_t)instance->job_count, sizeof *is_member);
    int32_t count = 0;
    for (int64_t k = 0; is_member != NULL && k < instance->first_member[instance->order_count];
         k++) {
        count += !is_member[instance->member_job[k]];
        is_member[instance->member_job[k]] = true;
    }
    free(is_member);
    return count < instance->job_count;
}

/* What no problem can combine with the objective, and the fields to drop. */
typedef struct Obstacle {
    const char *data; /* NULL if there is none */
    const char *to_ignore;
} Obstacle;

static Obstacle obstacle_to(Objective objective, const SbInstance *instance) {
    bool has_orders = instance->order_count > 0;
    if (objective == OBJECTIVE_MAKESPAN) {
        return has_release_dates(instance)  ? (Obstacle){"release dates", "r"}
               : instance->deadline != NULL ? (Obstacle){"deadlines", "deadline"}
               : has_orders && has_job_in_no_order(instance)
                   ? (Obstacle){"jobs that are in no order", "orders"}
                   : (Obstacle){0};
    }
    if (!has_orders) {
        return (Obstacle){0};
    }
    if (objective != OBJECTIVE_COMPLETION && objective != OBJECTIVE_FLOW) {
        return (Obstacle){"orders", "orders"};
    }
    if (instance->deadline != NULL) {
        return (Obstacle){"both orders and deadlines", "orders or --ignore deadline"};
    }
    return objective == OBJECTIVE_FLOW && has_release_dates(instance)
               ? (Obstacle){"both orders and release dates", "orders or --ignore r"}
               : (Obstacle){0};
}

static bool is_expressible(const Parse *parse, Objective objective, const SbInstance *instance) {
    const char *name = name_of(objective);
    if (objective == OBJECTIVE_LATE_JOBS || objective == OBJECTIVE_MAX_TARDINESS) {
        return parse_fail(parse, NULL,
                          "none of the problems minimises the objective '%s': the nearest is "
                          "--objective tardiness",
                          name);
    }
    if (instance->first_entry != NULL) {
        return parse_fail(parse, NULL,
                          "the objective '%s' cannot be combined with entries, which have their "
                          "own costs: leave it out",
                          name);
    }
    Obstacle obstacle = obstacle_to(objective, instance);
    if (obstacle.data != NULL) {
        return parse_fail(parse, NULL,
                          "none of the problems minimises the objective '%s' with %s: choose "
                          "another, or drop them with --ignore %s",
                          name, obstacle.data, obstacle.to_ignore);
    }
    bool needs_due = objective == OBJECTIVE_TARDINESS || objective == OBJECTIVE_EARLINESS_TARDINESS;
    return !needs_due || instance->due != NULL ||
           parse_fail(parse, NULL, "the objective '%s' needs due dates, and no job has one", name);
}

bool objective_apply(const Parse *parse, SbInstance *instance, SbProblem problem) {
    Objective objective = objective_in_force(parse);
    if (objective == OBJECTIVE_UNSET) {
        if (parse->objective != OBJECTIVE_UNSET) {
            parse_warn(parse, NULL, "the file's objective '%s' gives way to the command's %s",
                       name_of(parse->objective),
                       parse->options->cost_kind != SB_NO_COST ? "--cost" : "--problem");
        }
        return true;
    }
    const char *name = name_of(objective);
    SbCostKind cost = sb_cost_kind_named(name);
    if (parse->options->cost_kind != SB_NO_COST && parse->options->cost_kind != cost) {
        return parse_fail(parse, NULL, "--objective %s and --cost %s differ: give only one", name,
                          sb_cost_kind_name(parse->options->cost_kind));
    }
    if (!is_expressible(parse, objective, instance)) {
        return false;
    }
    if (!may_minimise(problem, objective) ||
        (objective == OBJECTIVE_FLOW && problem != SB_MINCOST && has_release_dates(instance))) {
        return parse_fail(parse, NULL,
                          "the problem '%s' does not minimise the objective '%s': leave out "
                          "--problem, or choose another objective",
                          sb_problem_name(problem), name);
    }
    instance->cost_kind = cost != SB_NO_COST ? cost : instance->cost_kind;
    return true;
}
