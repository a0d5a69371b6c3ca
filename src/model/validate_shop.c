#include "model/validate_shop.h"

#include <stdio.h>
#include <stdlib.h>

#include "model/error.h"
#include "model/instance.h"

#define FAMILY_ID(instance, family) sb_id(&(instance)->family_ids, family, &(SbIdBuffer){{0}})

static SbCode validate_setup(const SbInstance *instance, int64_t row, SbError *error) {
    int32_t machine = instance->setup_machine[row];
    int32_t from = instance->setup_from[row];
    int32_t to = instance->setup_to[row];
    if (machine < -1 || machine >= instance->machine_count || from < -1 ||
        from >= instance->family_count || to < 0 || to >= instance->family_count) {
        return sb_error(error, SB_BAD_INPUT,
                        "a setup names a machine or a family that does not exist");
    }
    if (row == 0 ||
        (instance->setup_machine[row - 1] != machine ? instance->setup_machine[row - 1] < machine
         : instance->setup_from[row - 1] != from     ? instance->setup_from[row - 1] < from
                                                     : instance->setup_to[row - 1] < to)) {
        return SB_OK;
    }
    return sb_error(
        error, SB_BAD_INPUT, "the setup from '%s' to '%s'%s%s is listed twice or out of turn",
        from < 0 ? "the start" : FAMILY_ID(instance, from), FAMILY_ID(instance, to),
        machine < 0 ? "" : " on machine ", machine < 0 ? "" : SB_MACHINE_ID(instance, machine));
}

SbCode sb_validate_families(const SbInstance *instance, SbError *error) {
    for (int32_t job = 0; instance->family != NULL && job < instance->job_count; job++) {
        if (instance->family[job] < -1 || instance->family[job] >= instance->family_count) {
            return sb_error(error, SB_BAD_INPUT, "job '%s' names a family that does not exist",
                            SB_JOB_ID(instance, job));
        }
    }
    SbCode code = SB_OK;
    for (int64_t row = 0; code == SB_OK && row < instance->setup_count; row++) {
        code = validate_setup(instance, row, error);
    }
    return code;
}

SbCode sb_validate_calendars(const SbInstance *instance, SbError *error) {
    const int64_t *first = instance->first_closed;
    for (int32_t machine = 0; first != NULL && machine < instance->machine_count; machine++) {
        for (int64_t k = first[machine]; k < first[machine + 1]; k++) {
            bool is_interval = instance->closed_start[k] < instance->closed_end[k];
            if (!is_interval ||
                (k > first[machine] && instance->closed_start[k] <= instance->closed_end[k - 1])) {
                return sb_error(error, SB_BAD_INPUT,
                                "machine '%s' is closed from %.16g to %.16g, which %s",
                                SB_MACHINE_ID(instance, machine), instance->closed_start[k],
                                instance->closed_end[k],
                                is_interval ? "does not come after its period before"
                                            : "does not end after it starts");
            }
        }
    }
    return SB_OK;
}

/* Each job of the path waits for the next, and the last for `job`. */
static SbCode refuse_cycle(const SbInstance *instance, const int32_t *path, int32_t length,
                           int32_t job, SbError *error) {
    int32_t first = length - 1;
    while (first > 0 && path[first] != job) {
        first--;
    }
    char names[SB_MESSAGE_SIZE + SB_MAX_ID_BYTES + 16] = "";
    size_t used = 0;
    for (int32_t k = first; k < length && used < SB_MESSAGE_SIZE; k++) {
        used += (size_t)snprintf(names + used, sizeof names - used, "'%s' after ",
                                 SB_JOB_ID(instance, path[k]));
    }
    return sb_error(error, SB_BAD_INPUT,
                    "the predecessors form a cycle, so none of its jobs can start: %s'%s'", names,
                    SB_JOB_ID(instance, job));
}

/* A depth-first search. `seen` counts a job's visited predecessors from 1, and is -1 once it is
 * done. */
static SbCode find_cycle(const SbInstance *instance, int32_t *path, int32_t *seen, SbError *error) {
    for (int32_t root = 0; root < instance->job_count; root++) {
        int32_t length = 0;
        if (seen[root] == 0) {
            seen[path[length++] = root] = 1;
        }
        while (length > 0) {
            int32_t job = path[length - 1];
            int64_t arc = instance->first_predecessor[job] + seen[job]++ - 1;
            if (arc == instance->first_predecessor[job + 1]) {
                seen[path[--length]] = -1;
            } else if (seen[instance->predecessor[arc]] > 0) {
                return refuse_cycle(instance, path, length, instance->predecessor[arc], error);
            } else if (seen[instance->predecessor[arc]] == 0) {
                seen[path[length++] = instance->predecessor[arc]] = 1;
            }
        }
    }
    return SB_OK;
}

SbCode sb_validate_precedence(const SbInstance *instance, SbError *error) {
    if (sb_predecessor_count(instance) == 0) {
        return SB_OK;
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        int32_t previous = -1;
        for (int64_t k = instance->first_predecessor[job]; k < instance->first_predecessor[job + 1];
             k++) {
            int32_t other = instance->predecessor[k];
            if (other < 0 || other >= instance->job_count) {
                return sb_error(error, SB_BAD_INPUT,
                                "job '%s' has a predecessor that does not exist",
                                SB_JOB_ID(instance, job));
            }
            if (other <= previous) {
                return sb_error(error, SB_BAD_INPUT,
                                "job '%s' lists the predecessor '%s' twice or out of turn",
                                SB_JOB_ID(instance, job), SB_JOB_ID(instance, other));
            }
            previous = other;
        }
    }
    int32_t *room = calloc(2 * (size_t)instance->job_count, sizeof *room);
    SbCode code = room != NULL
                      ? find_cycle(instance, room, room + instance->job_count, error)
                      : sb_error(error, SB_NO_MEMORY, "out of memory while checking the instance");
    free(room);
    return code;
}
