/* The rules that every instance keeps, whoever filled its arrays. */
#include <math.h>

#include "model/error.h"
#include "model/fields.h"
#include "model/instance.h"
#include "model/validate_shop.h"

static bool is_value(double value) {
    return value == 0 || (value >= SB_SMALLEST_VALUE && value <= SB_LARGEST_VALUE);
}

static bool is_list_index(const int64_t *first, int32_t owners) {
    for (int32_t owner = 0; owner < owners; owner++) {
        if (first[owner] > first[owner + 1]) {
            return false;
        }
    }
    return first[0] == 0 && first[owners] <= SB_MAX_PAIRS;
}

static bool are_ids(const SbIds *ids, int32_t count) {
    if (ids->text == NULL) {
        return true;
    }
    for (int32_t k = 0; ids->offset != NULL && k < count; k++) {
        int64_t start = ids->offset[k];
        int64_t end = ids->offset[k + 1];
        if (start < 0 || end <= start || end > ids->offset[count] || ids->text[end - 1] != '\0') {
            return false;
        }
    }
    return ids->offset != NULL;
}

static bool has_shop_shape(const SbInstance *instance) {
    bool has_setups = instance->setup_machine != NULL && instance->setup_from != NULL &&
                      instance->setup_to != NULL && instance->setup_count <= SB_MAX_PAIRS;
    return instance->objective >= 0 && instance->objective < SB_OBJECTIVE_COUNT &&
           instance->family_count >= 0 && instance->family_count <= SB_MAX_JOBS &&
           are_ids(&instance->family_ids, instance->family_count) &&
           (instance->setup_count == 0 || (instance->setup_count > 0 && has_setups)) &&
           (instance->first_predecessor == NULL ||
            (is_list_index(instance->first_predecessor, instance->job_count) &&
             (instance->predecessor != NULL || sb_predecessor_count(instance) == 0))) &&
           (instance->first_closed == NULL ||
            is_list_index(instance->first_closed, instance->machine_count));
}

static SbCode validate_shape(const SbInstance *instance, SbError *error) {
    if (instance->job_count == 0) {
        return sb_error(error, SB_BAD_INPUT, "the instance has no jobs");
    }
    bool sound = instance->job_count > 0 && instance->job_count <= SB_MAX_JOBS &&
                 instance->machine_count > 0 && instance->machine_count <= SB_MAX_MACHINES &&
                 instance->order_count >= 0 && instance->order_count <= SB_MAX_JOBS &&
                 instance->cost_kind >= 0 && instance->cost_kind < SB_COST_KIND_COUNT &&
                 instance->weight != NULL && instance->first_pair != NULL &&
                 is_list_index(instance->first_pair, instance->job_count) &&
                 (instance->first_entry == NULL ||
                  is_list_index(instance->first_entry, instance->job_count)) &&
                 (instance->order_count == 0 ||
                  (instance->order_weight != NULL && instance->first_member != NULL &&
                   is_list_index(instance->first_member, instance->order_count)));
    sound = sound && has_shop_shape(instance) && are_ids(&instance->job_ids, instance->job_count) &&
            are_ids(&instance->machine_ids, instance->machine_count) &&
            are_ids(&instance->order_ids, instance->order_count);
    return sound ? SB_OK
                 : sb_error(error, SB_BAD_INPUT, "the instance's counts and lists do not agree");
}

/* Whose list holds this item. */
static int32_t holder_of(const int64_t *first, int64_t index) {
    int32_t holder = 0;
    while (first[holder + 1] <= index) {
        holder++;
    }
    return holder;
}

static SbCode refuse_value(const SbInstance *instance, const SbField *field, int64_t k,
                           SbError *error) {
    SbIdBuffer buffer;
    const char *holder = "job";
    const char *id = NULL;
    if (field->owner == SB_OF_ORDER) {
        holder = "order";
        id = sb_id(&instance->order_ids, (int32_t)k, &buffer);
    } else if (field->owner == SB_OF_CLOSED) {
        holder = "a closed period of machine";
        id = sb_id(&instance->machine_ids, holder_of(instance->first_closed, k), &buffer);
    } else if (field->owner == SB_OF_SETUP) {
        holder = "a setup to family";
        id = sb_id(&instance->family_ids, instance->setup_to[k], &buffer);
    } else {
        int32_t job = field->owner == SB_OF_PAIR    ? holder_of(instance->first_pair, k)
                      : field->owner == SB_OF_ENTRY ? holder_of(instance->first_entry, k)
                                                    : (int32_t)k;
        id = sb_id(&instance->job_ids, job, &buffer);
    }
    return sb_error(error, SB_BAD_INPUT, "%s '%s' has %s = %g: it must be 0 or %s", holder, id,
                    field->name, sb_field_values(instance, field)[k],
                    field->quantity == SB_FLAG ? "1" : "between 1e-30 and 1e18");
}

static SbCode validate_field(const SbInstance *instance, const SbField *field, SbError *error) {
    const double *values = sb_field_values(instance, field);
    int64_t count = sb_owner_count(instance, field->owner);
    if (values == NULL) {
        return field->is_optional || count == 0
                   ? SB_OK
                   : sb_error(error, SB_BAD_INPUT, "the instance has no array for %s", field->name);
    }
    for (int64_t k = 0; k < count; k++) {
        bool is_sound =
            field->quantity == SB_FLAG ? values[k] == 0 || values[k] == 1 : is_value(values[k]);
        if (!is_sound && !(field->is_optional && isnan(values[k]))) {
            return refuse_value(instance, field, k, error);
        }
    }
    return SB_OK;
}

static SbCode unknown_machine(const SbInstance *instance, int32_t job, SbError *error) {
    return sb_error(error, SB_BAD_INPUT, "job '%s' names a machine that does not exist",
                    SB_JOB_ID(instance, job));
}

static SbCode validate_pairs(const SbInstance *instance, int32_t job, SbError *error) {
    int32_t previous = -1;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        int32_t machine = instance->pair_machine[pair];
        if (machine < 0 || machine >= instance->machine_count) {
            return unknown_machine(instance, job, error);
        }
        if (machine <= previous) {
            return sb_error(error, SB_BAD_INPUT, "job '%s' lists machine '%s' twice or out of turn",
                            SB_JOB_ID(instance, job), SB_MACHINE_ID(instance, machine));
        }
        previous = machine;
    }
    if (instance->identical_machines && (previous != 0 || instance->first_entry != NULL)) {
        return sb_error(
            error, SB_BAD_INPUT,
            "job '%s' must have one pair, with machine 0, since the machines are identical",
            SB_JOB_ID(instance, job));
    }
    return SB_OK;
}

static SbCode validate_entries(const SbInstance *instance, int32_t job, SbError *error) {
    for (int64_t k = instance->first_entry[job]; k < instance->first_entry[job + 1]; k++) {
        if (instance->first_pair[job] < instance->first_pair[job + 1]) {
            return sb_error(error, SB_BAD_INPUT, "job '%s' has both entries and a processing time",
                            SB_JOB_ID(instance, job));
        }
        if (instance->entry_machine[k] < 0 ||
            instance->entry_machine[k] >= instance->machine_count) {
            return unknown_machine(instance, job, error);
        }
        if (instance->entry_end[k] < instance->entry_start[k]) {
            return sb_error(error, SB_BAD_INPUT,
                            "job '%s' has an entry that ends at %.16g, before its start at %.16g",
                            SB_JOB_ID(instance, job), instance->entry_end[k],
                            instance->entry_start[k]);
        }
    }
    return SB_OK;
}

static SbCode validate_order(const SbInstance *instance, int32_t order, SbError *error) {
    int32_t previous = -1;
    for (int64_t k = instance->first_member[order]; k < instance->first_member[order + 1]; k++) {
        int32_t job = instance->member_job[k];
        if (job < 0 || job >= instance->job_count) {
            return sb_error(error, SB_BAD_INPUT, "order '%s' names a job that does not exist",
                            SB_ORDER_ID(instance, order));
        }
        if (job <= previous) {
            return sb_error(error, SB_BAD_INPUT, "order '%s' lists job '%s' twice or out of turn",
                            SB_ORDER_ID(instance, order), SB_JOB_ID(instance, job));
        }
        previous = job;
    }
    return previous >= 0 ? SB_OK
                         : sb_error(error, SB_BAD_INPUT, "order '%s' has no jobs",
                                    SB_ORDER_ID(instance, order));
}

SbCode sb_instance_validate(const SbInstance *instance, SbError *error) {
    SbCode code = validate_shape(instance, error);
    code = code == SB_OK ? sb_validate_families(instance, error) : code;
    for (int field = 0; code == SB_OK && field < SB_FIELD_COUNT; field++) {
        code = validate_field(instance, &SB_FIELDS[field], error);
    }
    for (int32_t job = 0; code == SB_OK && job < instance->job_count; job++) {
        code = validate_pairs(instance, job, error);
        if (code == SB_OK && instance->first_entry != NULL) {
            code = validate_entries(instance, job, error);
        }
    }
    for (int32_t order = 0; code == SB_OK && order < instance->order_count; order++) {
        code = validate_order(instance, order, error);
    }
    code = code == SB_OK ? sb_validate_calendars(instance, error) : code;
    return code == SB_OK ? sb_validate_precedence(instance, error) : code;
}
