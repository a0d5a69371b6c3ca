#include "read/adjust.h"

#include <math.h>
#include <stdlib.h>

#include "read/objective.h"
#include "read/shop/misfits.h"

static void fill(double *values, int64_t count, double value) {
    for (int64_t k = 0; k < count; k++) {
        values[k] = value;
    }
}

static void drop_values(double **values) {
    free(*values);
    *values = NULL;
}

static void drop_ids(SbIds *ids) {
    free(ids->text);
    free(ids->offset);
    *ids = (SbIds){0};
}

static void drop_orders(SbInstance *instance) {
    drop_ids(&instance->order_ids);
    drop_values(&instance->order_weight);
    drop_values(&instance->order_due);
    free(instance->first_member);
    free(instance->member_job);
    instance->first_member = NULL;
    instance->member_job = NULL;
    instance->order_count = 0;
}

static void drop_ignored(const Parse *parse, SbInstance *instance) {
    if (parse_ignores(parse, FIELD_JOB)) {
        drop_ids(&instance->job_ids);
    }
    if (parse_ignores(parse, FIELD_R)) {
        fill(instance->pair_release, instance->first_pair[instance->job_count], 0);
    }
    if (parse_ignores(parse, FIELD_W) && !parse->has_steps) {
        fill(instance->weight, instance->job_count, 1);
    }
    if (parse_ignores(parse, FIELD_DUE)) {
        drop_values(&instance->due);
        drop_values(&instance->order_due);
    }
    if (parse_ignores(parse, FIELD_DEADLINE)) {
        drop_values(&instance->deadline);
    }
    if (parse_ignores(parse, FIELD_EARLINESS_W)) {
        drop_values(&instance->earliness_weight);
    }
    if (parse_ignores(parse, FIELD_ORDER)) {
        drop_orders(instance);
    }
}

bool is_same_on_all_machines(const SbInstance *instance, int32_t job, const double *values) {
    int64_t first = instance->first_pair[job];
    int64_t end = instance->first_pair[job + 1];
    for (int64_t pair = first + 1; pair < end; pair++) {
        if (values[pair] != values[first]) {
            return false;
        }
    }
    return instance->identical_machines || end - first == instance->machine_count;
}

static bool has_one_time_a_job(const SbInstance *instance) {
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (!is_same_on_all_machines(instance, job, instance->pair_time) ||
            !is_same_on_all_machines(instance, job, instance->pair_release)) {
            return false;
        }
    }
    return true;
}

static bool set_machines(const Parse *parse, SbInstance *instance, int32_t machines) {
    if (!has_one_time_a_job(instance)) {
        return parse_fail(
            parse, NULL,
            "--machines is for input with one time a job, but this has %s: leave that option out",
            instance->first_entry != NULL ? "fixed starts and ends" : "times by machine");
    }
    int64_t setups = instance->setup_count;
    if (instance->first_closed != NULL ||
        (setups > 0 && instance->setup_machine[setups - 1] >= 0)) {
        return parse_fail(parse, NULL,
                          "--machines is for machines that are alike, but these have their own %s: "
                          "leave that option out",
                          instance->first_closed != NULL ? "closed periods" : "setups");
    }
    /* Each job keeps its first pair, which is with machine 0. */
    for (int32_t job = 0; job < instance->job_count; job++) {
        int64_t pair = instance->first_pair[job];
        instance->first_pair[job] = job;
        instance->pair_machine[job] = 0;
        instance->pair_time[job] = instance->pair_time[pair];
        instance->pair_release[job] = instance->pair_release[pair];
    }
    instance->first_pair[instance->job_count] = instance->job_count;
    instance->machine_count = machines;
    instance->identical_machines = machines > 1;
    drop_ids(&instance->machine_ids);
    return true;
}

static void drop_indices(int32_t **indices) {
    free(*indices);
    *indices = NULL;
}

/* Setups that are all 0 restrict nothing, and families then mean nothing. */
static void drop_void_setups(SbInstance *instance) {
    if (!field_in(deciding_fields(instance), FIELD_SETUP)) {
        drop_ids(&instance->family_ids);
        drop_indices(&instance->family);
        drop_indices(&instance->setup_machine);
        drop_indices(&instance->setup_from);
        drop_indices(&instance->setup_to);
        drop_values(&instance->setup_time);
        drop_values(&instance->setup);
        instance->family_count = 0;
        instance->setup_count = 0;
    }
}

/* Leaves each job's flag 0 or 1, and no flags if no job can pause. */
static bool settle_pauses(const Parse *parse, SbInstance *instance) {
    bool by_default =
        (parse->options->pause != PAUSE_UNSET ? parse->options->pause : parse->pause) == PAUSE_YES;
    if (instance->pause == NULL && by_default) {
        instance->pause = malloc((size_t)instance->job_count * sizeof *instance->pause);
        if (instance->pause == NULL) {
            return parse_out_of_memory(parse);
        }
        fill(instance->pause, instance->job_count, NAN);
    }
    bool any_pauses = false;
    for (int32_t job = 0; instance->pause != NULL && job < instance->job_count; job++) {
        instance->pause[job] = isnan(instance->pause[job]) ? by_default : instance->pause[job];
        any_pauses |= instance->pause[job] == 1;
    }
    if (!any_pauses || instance->first_closed == NULL) {
        drop_values(&instance->pause);
    }
    return true;
}

SbCostKind implied_cost_kind(const SbInstance *instance) {
    if (instance->due == NULL && instance->order_due == NULL) {
        return SB_COMPLETION;
    }
    return instance->earliness_weight != NULL ? SB_EARLINESS_TARDINESS : SB_TARDINESS;
}

/* The steps before a job's last have the weight 0 of themselves. */
static bool has_weights(const double *weights, int32_t count, bool has_steps) {
    for (int32_t k = 0; k < count; k++) {
        if (weights[k] != 1 && !(has_steps && weights[k] == 0)) {
            return true;
        }
    }
    return false;
}

static void note_unused(const Parse *parse, const SbInstance *instance, SbProblem problem) {
    bool is_makespan = problem == SB_MAKESPAN || problem == SB_MAKESPAN_PMTN;
    bool has_choice = problem == SB_MINCOST || problem == SB_GENERAL;
    SbObjective objective = has_choice    ? sb_objective_of(instance)
                            : is_makespan ? SB_MIN_MAKESPAN
                                          : SB_MIN_COMPLETION;
    bool reads_due = objective >= SB_MIN_TARDINESS && objective <= SB_MIN_MAX_TARDINESS;
    bool is_maximum = objective >= SB_MIN_MAX_TARDINESS;
    bool has_orders = instance->order_count > 0;
    bool has_job_weights = has_weights(instance->weight, instance->job_count, parse->has_steps);
    const struct {
        bool applies;
        const char *what;
    } unused[] = {
        {(instance->due != NULL || instance->order_due != NULL) && !reads_due, "the due dates"},
        {instance->due != NULL && has_orders && reads_due,
         "the jobs' due dates, but those of their orders"},
        {instance->earliness_weight != NULL && objective != SB_MIN_EARLINESS_TARDINESS,
         "the earliness weights"},
        {(is_maximum && has_job_weights) ||
             (objective == SB_MIN_MAX_TARDINESS &&
              has_weights(instance->order_weight, instance->order_count, false)),
         "the weights"},
        {!is_maximum && has_orders && has_job_weights,
         "the jobs' weights, but those of their orders"},
        {objective == SB_MIN_MAKESPAN && has_orders, "the orders"},
        {!has_choice && parse->options->cost_kind != SB_NO_COST, "--cost"},
    };
    const char *kind = problem == SB_MINCOST ? "the cost"
                       : has_choice          ? "the objective"
                                             : "problem";
    for (size_t k = 0; k < sizeof unused / sizeof unused[0]; k++) {
        if (unused[k].applies) {
            parse_note(parse, "%s '%s' does not use %s", kind,
                       has_choice ? sb_objective_name(objective) : sb_problem_name(problem),
                       unused[k].what);
        }
    }
}

bool adjust_instance(const Parse *parse, SbInstance *instance, SbProblem problem) {
    const ReadOptions *options = parse->options;
    drop_ignored(parse, instance);
    if (options->machines > 0 && options->machines != instance->machine_count &&
        !set_machines(parse, instance, options->machines)) {
        return false;
    }
    drop_void_setups(instance);
    if (!settle_pauses(parse, instance)) {
        return false;
    }
    SbCostKind stated = options->cost_kind != SB_NO_COST ? options->cost_kind : parse->cost_kind;
    instance->cost_kind = stated != SB_NO_COST ? stated : implied_cost_kind(instance);
    if (!objective_apply(parse, instance, problem)) {
        return false;
    }
    SbError error;
    if (sb_instance_fits(instance, problem, &error) != SB_OK) {
        return parse_fail(parse, NULL, "%s", error.message);
    }
    if (parse->listener != NULL) {
        note_unused(parse, instance, problem);
        warn_of_misfits(parse, instance);
    }
    return true;
}
