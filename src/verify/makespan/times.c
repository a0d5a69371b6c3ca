/* Questions about a job's processing times. */
#include <math.h>
#include <stdlib.h>

#include "model/instance.h"
#include "verify/makespan/bounds.h"

static int compare_machines(const void *left, const void *right) {
    return *(const int32_t *)left - *(const int32_t *)right;
}

double sb_time_on(const SbInstance *instance, int32_t job, int32_t machine) {
    int64_t first = instance->first_pair[job];
    const int32_t *found =
        bsearch(&machine, instance->pair_machine + first,
                (size_t)(instance->first_pair[job + 1] - first), sizeof machine, compare_machines);
    return found == NULL ? INFINITY : instance->pair_time[found - instance->pair_machine];
}

double sb_shortest_time(const SbInstance *instance, int32_t job) {
    double shortest = INFINITY;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        shortest = instance->pair_time[pair] < shortest ? instance->pair_time[pair] : shortest;
    }
    return shortest;
}

double sb_longest_job(const SbInstance *instance) {
    double longest = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        longest = fmax(longest, sb_shortest_time(instance, job));
    }
    return longest;
}

double sb_bound_beyond(const SbInstance *instance, double limit) {
    return limit < 0x1p52 && sb_optimum_is_whole(instance, SB_MAKESPAN) ? floor(limit) + 1 : limit;
}
