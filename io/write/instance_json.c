#include "write/instance_json.h"

#include <math.h>
#include <string.h>

#include "base/number_text.h"
#include "read/adjust.h"

/* The stream is locked once for each instance, so that a byte costs next to nothing. */
static void put(FILE *stream, const char *text) {
    for (; *text != '\0'; text++) {
        putc_unlocked(*text, stream);
    }
}

static void put_number(FILE *stream, double value) {
    if (!(value >= 0 && value < 1e15) || value != (double)(int64_t)value) {
        put(stream, isnan(value) ? "null" : number_text(value).text);
        return;
    }
    char digits[16];
    char *first = digits + sizeof digits - 1;
    *first = '\0';
    int64_t rest = (int64_t)value;
    do {
        *--first = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest > 0);
    put(stream, first);
}

static void put_string(FILE *stream, const char *text) {
    put(stream, "\"");
    for (; *text != '\0'; text++) {
        if ((unsigned char)*text < ' ' || *text == 0x7F) {
            fprintf(stream, "\\u%04x", (unsigned)*text);
            continue;
        }
        put(stream, *text == '"' || *text == '\\' ? "\\" : "");
        putc_unlocked(*text, stream);
    }
    put(stream, "\"");
}

void write_json_string(FILE *stream, const char *text) {
    flockfile(stream);
    put_string(stream, text);
    funlockfile(stream);
}

static void put_id(FILE *stream, const SbIds *ids, int32_t index) {
    SbIdBuffer buffer;
    put_string(stream, sb_id(ids, index, &buffer));
}

/* A list if the job may use at least half of the machines, else an object by machine id. */
static void put_by_machine(FILE *stream, const SbInstance *instance, int32_t job,
                           const double *values) {
    int64_t pair = instance->first_pair[job];
    int64_t end = instance->first_pair[job + 1];
    if (2 * (end - pair) < instance->machine_count) {
        for (const char *before = "{"; pair < end; pair++, before = ",") {
            put(stream, before);
            put_id(stream, &instance->machine_ids, instance->pair_machine[pair]);
            put(stream, ":");
            put_number(stream, values[pair]);
        }
        put(stream, "}");
        return;
    }
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        put(stream, machine == 0 ? "[" : ",");
        if (pair < end && instance->pair_machine[pair] == machine) {
            put_number(stream, values[pair++]);
        } else {
            put(stream, "null");
        }
    }
    put(stream, "]");
}

/* Writes `"name":`, after a comma unless it is the object's first member. */
static void put_key(FILE *stream, const SbField *field, bool *is_first) {
    put(stream, *is_first ? "\"" : ",\"");
    put(stream, field->name);
    put(stream, "\":");
    *is_first = false;
}

/* What a reader takes for a job or pair that does not state the field. */
static bool is_implied(const SbField *field, double value) {
    if (field->quantity == SB_FLAG) {
        return value != 1;
    }
    return field->is_optional ? isnan(value) : value == (field->quantity == SB_WEIGHT ? 1 : 0);
}

/* The fields of one job, entry, order or listed setup. */
static void put_fields(FILE *stream, const SbInstance *instance, SbOwner owner, int64_t index,
                       bool is_first) {
    const SbField *field = NULL;
    for (int number = 0; (field = sb_field_at(number)) != NULL; number++) {
        const double *values = field->owner == owner ? sb_field_values(instance, field) : NULL;
        if (values != NULL && !isnan(values[index]) &&
            !(owner == SB_OF_JOB && is_implied(field, values[index]))) {
            put_key(stream, field, &is_first);
            if (field->quantity == SB_FLAG) {
                put(stream, values[index] != 0 ? "true" : "false");
            } else {
                put_number(stream, values[index]);
            }
        }
    }
}

static bool are_equal(const double *values, int64_t first, int64_t end) {
    for (int64_t k = first + 1; k < end; k++) {
        if (values[k] != values[first] && !(isnan(values[k]) && isnan(values[first]))) {
            return false;
        }
    }
    return true;
}

/* The first field is the time, which also says what machines the job may use. */
static void put_pairs(FILE *stream, const SbInstance *instance, int32_t job) {
    int64_t first = instance->first_pair[job];
    int64_t end = instance->first_pair[job + 1];
    bool has_all = instance->identical_machines || end - first == instance->machine_count;
    bool is_first = true;
    const SbField *field = NULL;
    for (int number = 0; (field = sb_field_at(number)) != NULL; number++) {
        const double *values = field->owner == SB_OF_PAIR ? sb_field_values(instance, field) : NULL;
        if (values == NULL) {
            continue;
        }
        if (!are_equal(values, first, end) || (is_first && !has_all)) {
            put_key(stream, field, &is_first);
            put_by_machine(stream, instance, job, values);
        } else if (is_first || !is_implied(field, values[first])) {
            put_key(stream, field, &is_first);
            put_number(stream, values[first]);
        }
    }
}

static void put_entries(FILE *stream, const SbInstance *instance, int32_t job) {
    put(stream, "\"entries\":[");
    for (int64_t k = instance->first_entry[job]; k < instance->first_entry[job + 1]; k++) {
        put(stream, k == instance->first_entry[job] ? "{" : ",{");
        put_fields(stream, instance, SB_OF_ENTRY, k, true);
        if (instance->machine_count > 1) {
            put(stream, ",\"machine\":");
            put_id(stream, &instance->machine_ids, instance->entry_machine[k]);
        }
        put(stream, "}");
    }
    put(stream, "]");
}

/* A family is left out where it is the default: the job's id. */
static void put_relations(FILE *stream, const SbInstance *instance, int32_t job) {
    if (instance->family != NULL && instance->family[job] >= 0) {
        SbIdBuffer buffers[2];
        const char *family = sb_id(&instance->family_ids, instance->family[job], &buffers[0]);
        if (strcmp(family, sb_id(&instance->job_ids, job, &buffers[1])) != 0) {
            put(stream, ",\"family\":");
            put_string(stream, family);
        }
    }
    const int64_t *first = instance->first_predecessor;
    if (first != NULL && first[job] < first[job + 1]) {
        for (int64_t k = first[job]; k < first[job + 1]; k++) {
            put(stream, k == first[job] ? ",\"after\":[" : ",");
            put_id(stream, &instance->job_ids, instance->predecessor[k]);
        }
        put(stream, "]");
    }
}

static void put_job(FILE *stream, const SbInstance *instance, int32_t job) {
    put(stream, job == 0 ? "{" : ",{");
    if (instance->job_ids.text != NULL) {
        put(stream, "\"id\":");
        put_id(stream, &instance->job_ids, job);
        put(stream, ",");
    }
    if (instance->first_pair[job] < instance->first_pair[job + 1]) {
        put_pairs(stream, instance, job);
    } else if (instance->first_entry != NULL) {
        put_entries(stream, instance, job);
    } else {
        put(stream, "\"p\":null");
    }
    put_fields(stream, instance, SB_OF_JOB, job, false);
    put_relations(stream, instance, job);
    put(stream, "}");
}

static void put_orders(FILE *stream, const SbInstance *instance) {
    for (int32_t order = 0; order < instance->order_count; order++) {
        put(stream, order == 0 ? ",\"orders\":[{\"id\":" : ",{\"id\":");
        put_id(stream, &instance->order_ids, order);
        put_fields(stream, instance, SB_OF_ORDER, order, false);
        int64_t first = instance->first_member[order];
        for (int64_t k = first; k < instance->first_member[order + 1]; k++) {
            put(stream, k == first ? ",\"jobs\":[" : ",");
            put_id(stream, &instance->job_ids, instance->member_job[k]);
        }
        put(stream, order + 1 < instance->order_count ? "]}" : "]}]");
    }
}

static void put_setups(FILE *stream, const SbInstance *instance) {
    for (int64_t row = 0; row < instance->setup_count; row++) {
        put(stream, row == 0 ? ",\"setups\":[{\"from\":" : ",{\"from\":");
        if (instance->setup_from[row] < 0) {
            put(stream, "null");
        } else {
            put_id(stream, &instance->family_ids, instance->setup_from[row]);
        }
        put(stream, ",\"to\":");
        put_id(stream, &instance->family_ids, instance->setup_to[row]);
        put_fields(stream, instance, SB_OF_SETUP, row, false);
        if (instance->setup_machine[row] >= 0) {
            put(stream, ",\"machine\":");
            put_id(stream, &instance->machine_ids, instance->setup_machine[row]);
        }
        put(stream, row + 1 < instance->setup_count ? "}" : "}]");
    }
}

static void put_machine(FILE *stream, const SbInstance *instance, int32_t machine) {
    const int64_t *first = instance->first_closed;
    if (first == NULL || first[machine] == first[machine + 1]) {
        put_id(stream, &instance->machine_ids, machine);
        return;
    }
    put(stream, "{\"id\":");
    put_id(stream, &instance->machine_ids, machine);
    for (int64_t k = first[machine]; k < first[machine + 1]; k++) {
        put(stream, k == first[machine] ? ",\"closed\":[[" : "],[");
        put_number(stream, instance->closed_start[k]);
        put(stream, ",");
        put_number(stream, instance->closed_end[k]);
    }
    put(stream, "]]}");
}

static void put_machines(FILE *stream, const SbInstance *instance) {
    if (instance->machine_ids.text != NULL || instance->first_closed != NULL) {
        for (int32_t machine = 0; machine < instance->machine_count; machine++) {
            put(stream, machine == 0 ? "\"machines\":[" : ",");
            put_machine(stream, instance, machine);
        }
        put(stream, "],");
    } else if (instance->machine_count > 1) {
        fprintf(stream, "\"machines\":%d,", instance->machine_count);
    }
}

void write_instance_json(FILE *stream, const SbInstance *instance) {
    flockfile(stream);
    put(stream, "{");
    if (instance->name != NULL) {
        put(stream, "\"name\":");
        put_string(stream, instance->name);
        put(stream, ",");
    }
    if (sb_default_problem(instance) == SB_GENERAL) {
        fprintf(stream, "\"objective\":\"%s\",", sb_objective_name(sb_objective_of(instance)));
    } else if (instance->cost_kind != implied_cost_kind(instance)) {
        fprintf(stream, "\"cost\":\"%s\",", sb_cost_kind_name(instance->cost_kind));
    }
    put_machines(stream, instance);
    put(stream, "\"jobs\":[");
    for (int32_t job = 0; job < instance->job_count; job++) {
        put_job(stream, instance, job);
    }
    put(stream, "]");
    put_orders(stream, instance);
    put_setups(stream, instance);
    put(stream, "}\n");
    funlockfile(stream);
}
