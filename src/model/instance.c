#include "model/instance.h"

#include <math.h>
#include <stdlib.h>

#include "model/fields.h"

static void free_ids(SbIds *ids) {
    free(ids->text);
    free(ids->offset);
}

void sb_instance_free(SbInstance *instance) {
    if (instance == NULL) {
        return;
    }
    free_ids(&instance->job_ids);
    free_ids(&instance->machine_ids);
    free_ids(&instance->order_ids);
    free_ids(&instance->family_ids);
    for (int field = 0; field < SB_FIELD_COUNT; field++) {
        free(sb_field_values(instance, &SB_FIELDS[field]));
    }
    void *arrays[] = {instance->name,        instance->first_pair,        instance->pair_machine,
                      instance->first_entry, instance->entry_machine,     instance->first_member,
                      instance->member_job,  instance->first_predecessor, instance->predecessor,
                      instance->family,      instance->setup_machine,     instance->setup_from,
                      instance->setup_to,    instance->first_closed};
    for (size_t k = 0; k < sizeof arrays / sizeof arrays[0]; k++) {
        free(arrays[k]);
    }
    free(instance);
}

const char *sb_id(const SbIds *ids, int32_t index, SbIdBuffer *buffer) {
    if (ids->text != NULL) {
        return ids->text + ids->offset[index];
    }
    char *digit = buffer->digits + sizeof buffer->digits - 1;
    *digit = '\0';
    for (uint32_t rest = (uint32_t)index + 1; rest > 0; rest /= 10) {
        *--digit = (char)('0' + rest % 10);
    }
    return digit;
}

SbObjective sb_objective_of(const SbInstance *instance) {
    static const SbObjective OF_KIND[SB_COST_KIND_COUNT] = {[SB_TARDINESS] = SB_MIN_TARDINESS,
                                                            [SB_EARLINESS_TARDINESS] =
                                                                SB_MIN_EARLINESS_TARDINESS,
                                                            [SB_FLOW] = SB_MIN_FLOW,
                                                            [SB_COMPLETION] = SB_MIN_COMPLETION};
    return instance->objective != SB_AS_COST_KIND ? instance->objective
                                                  : OF_KIND[instance->cost_kind];
}

int64_t sb_owner_count(const SbInstance *instance, SbOwner owner) {
    return owner == SB_OF_JOB     ? instance->job_count
           : owner == SB_OF_PAIR  ? sb_pair_count(instance)
           : owner == SB_OF_ENTRY ? sb_entry_count(instance)
           : owner == SB_OF_ORDER ? instance->order_count
           : owner == SB_OF_SETUP ? instance->setup_count
                                  : sb_closed_count(instance);
}

int64_t sb_listed_setup(const SbInstance *instance, int32_t machine, int32_t from, int32_t to) {
    int64_t low = 0;
    int64_t high = instance->setup_count;
    while (low < high) {
        int64_t row = low + (high - low) / 2;
        int32_t order = instance->setup_machine[row] != machine
                            ? instance->setup_machine[row] - machine
                        : instance->setup_from[row] != from ? instance->setup_from[row] - from
                                                            : instance->setup_to[row] - to;
        if (order == 0) {
            return row;
        }
        if (order < 0) {
            low = row + 1;
        } else {
            high = row;
        }
    }
    return -1;
}

double sb_setup_time(const SbInstance *instance, int32_t machine, int32_t before, int32_t job) {
    int32_t to = instance->family != NULL ? instance->family[job] : -1;
    int32_t from = to >= 0 && before >= 0 ? instance->family[before] : -1;
    if (to >= 0 && (from >= 0 || before < 0)) {
        int64_t row = sb_listed_setup(instance, machine, from, to);
        row = row >= 0 ? row : sb_listed_setup(instance, -1, from, to);
        if (row >= 0 || from == to) {
            return row >= 0 ? instance->setup_time[row] : 0;
        }
    }
    return instance->setup != NULL && instance->setup[job] > 0 ? instance->setup[job] : 0;
}

double sb_longest_setup(const SbInstance *instance) {
    double longest = 0;
    for (int64_t row = 0; row < instance->setup_count; row++) {
        longest = fmax(longest, instance->setup_time[row]);
    }
    for (int32_t job = 0; instance->setup != NULL && job < instance->job_count; job++) {
        longest = fmax(longest, instance->setup[job]);
    }
    return longest;
}

size_t sb_instance_bytes(const SbInstance *instance) {
    int64_t lists = (int64_t)instance->job_count * (instance->first_entry != NULL ? 2 : 1) +
                    instance->order_count;
    int64_t links = sb_pair_count(instance) + sb_entry_count(instance) + sb_member_count(instance) +
                    sb_predecessor_count(instance) + 3 * instance->setup_count;
    size_t bytes = (size_t)lists * sizeof(int64_t) + (size_t)links * sizeof(int32_t);
    for (const SbField *field = SB_FIELDS; field < SB_FIELDS + SB_FIELD_COUNT; field++) {
        if (sb_field_values(instance, field) != NULL) {
            bytes += (size_t)sb_owner_count(instance, field->owner) * sizeof(double);
        }
    }
    return bytes;
}

int32_t sb_job_without_machine(const SbInstance *instance) {
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (instance->first_pair[job] == instance->first_pair[job + 1]) {
            return job;
        }
    }
    return -1;
}

static bool all_whole(const double *values, int64_t count) {
    for (int64_t k = 0; values != NULL && k < count; k++) {
        if (!isnan(values[k]) && values[k] != (double)(int64_t)values[k]) {
            return false;
        }
    }
    return true;
}

bool sb_optimum_is_whole(const SbInstance *instance, SbProblem problem) {
    /* On several machines an optimal preemptive schedule may split jobs at any fraction. */
    if (problem == SB_MAKESPAN_PMTN || problem == SB_ORDERS_PMTN ||
        !all_whole(instance->pair_time, sb_pair_count(instance)) ||
        !all_whole(instance->pair_release, sb_pair_count(instance))) {
        return false;
    }
    if (problem == SB_MAKESPAN) {
        return true;
    }
    int32_t jobs = instance->job_count;
    if (problem == SB_MINCOST) {
        return all_whole(instance->weight, jobs) && all_whole(instance->due, jobs) &&
               all_whole(instance->deadline, jobs) && all_whole(instance->earliness_weight, jobs) &&
               all_whole(instance->entry_cost, sb_entry_count(instance)) &&
               all_whole(instance->entry_start, sb_entry_count(instance)) &&
               all_whole(instance->entry_end, sb_entry_count(instance));
    }
    return instance->order_count > 0 ? all_whole(instance->order_weight, instance->order_count)
                                     : all_whole(instance->weight, jobs);
}
