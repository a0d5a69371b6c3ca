#include "read/objective.h"

static const char *name_of(Objective objective) {
    return read_choice_word(CHOICE_OBJECTIVE, objective);
}

static bool is_makespan(SbProblem problem) {
    return problem == SB_MAKESPAN || problem == SB_MAKESPAN_PMTN;
}

/* Flow time is completion time only without release dates, which is checked later. */
static bool may_minimise(SbProblem problem, Objective objective) {
    if (problem == SB_GENERAL) {
        return true;
    }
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

SbProblem objective_problem(Objective objective, FieldSet fields, bool has_machines) {
    if ((fields & SHOP_FIELDS) != 0 || objective == OBJECTIVE_LATE_JOBS ||
        objective == OBJECTIVE_MAX_TARDINESS) {
        return SB_GENERAL;
    }
    bool has_deadlines = field_in(fields, FIELD_DEADLINE);
    bool has_orders = field_in(fields, FIELD_ORDER);
    if (objective == OBJECTIVE_MAKESPAN) {
        return has_deadlines || field_in(fields, FIELD_R) ? SB_GENERAL : SB_MAKESPAN;
    }
    bool sums_completions = objective == OBJECTIVE_UNSET
                                ? !field_in(fields, FIELD_DUE)
                                : objective == OBJECTIVE_COMPLETION ||
                                      (objective == OBJECTIVE_FLOW && !field_in(fields, FIELD_R));
    if (field_in(fields, FIELD_START)) {
        return SB_MINCOST;
    }
    if (!sums_completions || has_deadlines) {
        return has_orders ? SB_GENERAL : SB_MINCOST;
    }
    return has_machines || has_orders ? SB_ORDERS : SB_SINGLE;
}

static bool has_positive(const double *values, int64_t count) {
    for (int64_t k = 0; values != NULL && k < count; k++) {
        if (values[k] > 0) {
            return true;
        }
    }
    return false;
}

FieldSet deciding_fields(const SbInstance *instance) {
    int32_t jobs = instance->job_count;
    const bool has[FIELD_COUNT] = {
        [FIELD_MACHINE] = instance->machine_count > 1,
        [FIELD_ORDER] = instance->order_count > 0,
        [FIELD_R] = has_positive(instance->pair_release, instance->first_pair[jobs]),
        [FIELD_DUE] = instance->due != NULL || instance->order_due != NULL,
        [FIELD_DEADLINE] = instance->deadline != NULL,
        [FIELD_START] = instance->first_entry != NULL,
        [FIELD_AFTER] = instance->first_predecessor != NULL,
        [FIELD_CLOSED] = instance->first_closed != NULL,
        [FIELD_SETUP] = has_positive(instance->setup, jobs) ||
                        has_positive(instance->setup_time, instance->setup_count)};
    FieldSet fields = 0;
    for (Field field = 0; field < FIELD_COUNT; field++) {
        fields |= has[field] ? FIELD_BIT(field) : 0;
    }
    return fields;
}

static bool is_expressible(const Parse *parse, Objective objective, const SbInstance *instance) {
    const char *name = name_of(objective);
    if (instance->first_entry != NULL) {
        return parse_fail(parse, NULL,
                          "the objective '%s' cannot be combined with entries, which have their "
                          "own costs: leave it out",
                          name);
    }
    bool needs_due = objective >= OBJECTIVE_TARDINESS && objective <= OBJECTIVE_MAX_TARDINESS;
    return !needs_due || instance->due != NULL || instance->order_due != NULL ||
           parse_fail(parse, NULL, "the objective '%s' needs due dates, and no job has one", name);
}

bool objective_apply(const Parse *parse, SbInstance *instance, SbProblem problem) {
    Objective objective = objective_in_force(parse);
    if (objective == OBJECTIVE_UNSET && problem == SB_GENERAL && parse->is_for_makespan &&
        parse->options->cost_kind == SB_NO_COST) {
        objective = OBJECTIVE_MAKESPAN;
    }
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
        (objective == OBJECTIVE_FLOW && problem != SB_MINCOST && problem != SB_GENERAL &&
         field_in(deciding_fields(instance), FIELD_R))) {
        return parse_fail(parse, NULL,
                          "the problem '%s' does not minimise the objective '%s': leave out "
                          "--problem, or choose another objective",
                          sb_problem_name(problem), name);
    }
    instance->cost_kind = cost != SB_NO_COST ? cost : instance->cost_kind;
    if (problem == SB_GENERAL && cost == SB_NO_COST) {
        instance->objective = sb_objective_named(name);
    }
    return true;
}
