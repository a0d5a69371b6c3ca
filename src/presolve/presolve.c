#include "presolve/presolve.h"

#include <float.h>
#include <math.h>

#include "model/fields.h"
#include "model/instance.h"
#include "model/problems.h"
#include "toolkit/numbers.h"

static bool lists_identical_machines(const SbInstance *instance) {
    int64_t machines = instance->machine_count;
    if (machines == 1 || sb_pair_count(instance) != machines * instance->job_count) {
        return false;
    }
    for (const SbField *field = SB_FIELDS; field < SB_FIELDS + SB_FIELD_COUNT; field++) {
        const double *values = field->owner == SB_OF_PAIR ? sb_field_values(instance, field) : NULL;
        for (int64_t first = 0; values != NULL && first < sb_pair_count(instance);
             first += machines) {
            for (int64_t pair = first + 1; pair < first + machines; pair++) {
                if (values[pair] != values[first]) {
                    return false;
                }
            }
        }
    }
    return true;
}

/* Gives each job `each` pairs, all like its first. */
static void *with_pairs_a_job(SbWork *work, int32_t each) {
    const SbInstance *given = work->instance;
    int64_t count = (int64_t)given->job_count * each;
    if (count > SB_MAX_PAIRS) {
        sb_fail(work, SB_NO_MEMORY,
                "this algorithm lists every job on every machine, which makes more than %d pairs; "
                "best does not",
                SB_MAX_PAIRS);
        return NULL;
    }
    SbInstance *copy = SB_NEW(work, SbInstance, 1);
    int64_t *first = SB_NEW(work, int64_t, given->job_count + 1);
    int32_t *machine = SB_NEW(work, int32_t, count);
    if (sb_failed(work)) {
        return NULL;
    }
    *copy = *given;
    copy->identical_machines = each < given->machine_count;
    copy->first_pair = first;
    copy->pair_machine = machine;
    for (int32_t job = 0; job <= given->job_count; job++) {
        first[job] = (int64_t)job * each;
    }
    for (int64_t pair = 0; pair < count; pair++) {
        machine[pair] = (int32_t)(pair % each);
    }
    for (const SbField *field = SB_FIELDS; field < SB_FIELDS + SB_FIELD_COUNT; field++) {
        const double *old = sb_field_values(given, field);
        if (field->owner == SB_OF_PAIR && old != NULL) {
            double *values = *sb_field_pointer(copy, field) = SB_NEW(work, double, count);
            for (int64_t pair = 0; values != NULL && pair < count; pair++) {
                values[pair] = old[given->first_pair[pair / each]];
            }
        }
    }
    return copy;
}

static void *list_pairs(SbWork *work, double key) {
    (void)key;
    return with_pairs_a_job(work, work->instance->machine_count);
}

static void *merge_machines(SbWork *work, double key) {
    (void)key;
    return lists_identical_machines(work->instance) ? with_pairs_a_job(work, 1)
                                                    : (void *)work->instance;
}

/* Takes the units from the work. */
static void *convert_to_ticks(SbWork *work, double key) {
    (void)key;
    const SbInstance *given = work->instance;
    const SbUnits *units = &work->units;
    SbInstance *copy = SB_NEW(work, SbInstance, 1);
    if (copy == NULL) {
        return NULL;
    }
    *copy = *given;
    for (const SbField *field = SB_FIELDS; field < SB_FIELDS + SB_FIELD_COUNT; field++) {
        const SbScale *scale = field->quantity == SB_WEIGHT      ? &units->weight
                               : field->quantity == SB_UNIT_COST ? &units->unit_cost
                                                                 : &units->time;
        double origin = field->quantity == SB_INSTANT ? units->origin : 0;
        double **values = sb_field_pointer(copy, field);
        if (!sb_field_matters(given, work->problem, field)) {
            *values = field->is_optional ? NULL : *values;
        } else if (field->quantity != SB_FLAG && (origin != 0 || !sb_scale_is_one(scale))) {
            const double *old = *values;
            int64_t count = sb_owner_count(given, field->owner);
            *values = SB_NEW(work, double, count);
            for (int64_t k = 0; *values != NULL && k < count; k++) {
                (*values)[k] = (double)sb_presolved(scale, origin, old[k]);
            }
        }
    }
    return copy;
}

/* Shared data is kept for each builder and instance. Schedules of a share of the jobs may need a
 * copy without the shift, and neither copy may replace the other while data is built on it. */
static void *shift_and_convert_to_ticks(SbWork *work, double key) {
    return convert_to_ticks(work, key);
}

bool sb_presolve(SbWork *work, const SbInstance *given, const SbUnits *units, SbForm form) {
    work->instance = given;
    work->units = form.in_ticks ? *units : sb_units_as_given(units);
    const SbInstance *instance = given;
    if (form.identical_machines != given->identical_machines && given->machine_count > 1) {
        instance = sb_shared(work, form.identical_machines ? merge_machines : list_pairs, 0);
    }
    if (instance != NULL && !sb_units_are_given(&work->units)) {
        work->instance = instance;
        instance =
            sb_shared(work, units->origin != 0 ? shift_and_convert_to_ticks : convert_to_ticks, 0);
    }
    work->instance = instance != NULL ? instance : given;
    return !sb_failed(work);
}

void sb_presolve_budget(const SbUnits *units, SbRequest *request) {
    int index = sb_parameter_index(request->algorithm->parameters, "budget");
    if (index < 0 || isnan(request->values[index])) {
        return;
    }
    double given = request->values[index];
    double budget = sb_min((double)sb_presolved_cost(units, given), DBL_MAX);
    if (units->is_whole && budget < SB_EXACT_LIMIT) {
        budget = nearbyint(budget);
        budget -= sb_given_cost(units, budget) > given;
    } else if (!sb_units_are_given(units)) {
        budget = sb_max(
            budget * (1 - units->rounding) - (units->time.is_exact ? 0 : 2 * units->noise), 0);
    }
    request->values[index] = budget;
}

void sb_write_units(const SbUnits *units, double *values) {
    values[0] = sb_given_instant(units, 0);
    values[1] = sb_given_duration(units, 1);
    values[2] = units->weight.grain / units->weight.factor;
}
