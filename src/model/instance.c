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
    for (int field = 0; field < SB_FIELD_COUNT; field++) {
        free(sb_field_values(instance, &SB_FIELDS[field]));
    }
    void *arrays[] = {instance->name,        instance->first_pair,    instance->pair_machine,
                      instance->first_entry, instance->entry_machine, instance->first_member,
                      instance->member_job};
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

SbProblem sb_default_problem(const SbInstance *instance) {
    if (instance->first_entry != NULL || instance->due != NULL || instance->deadline != NULL) {
        return SB_MINCOST;
    }
    return instance->machine_count > 1 || instance->order_count > 0 ? SB_ORDERS : SB_SINGLE;
}

int64_t sb_owner_count(const SbInstance *instance, SbOwner owner) {
    return owner == SB_OF_JOB     ? instance->job_count
           : owner == SB_OF_PAIR  ? sb_pair_count(instance)
           : owner == SB_OF_ENTRY ? sb_entry_count(instance)
                                  : instance->order_count;
}

size_t sb_instance_bytes(const SbInstance *instance) {
    int64_t lists = (int64_t)instance->job_count * (instance->first_entry != NULL ? 2 : 1) +
                    instance->order_count;
    int64_t links = sb_pair_count(instance) + sb_entry_count(instance) + sb_member_count(instance);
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
