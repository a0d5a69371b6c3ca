#include "read/shop/misfits.h"

#include <math.h>
#include <stdlib.h>

/* Of those between the machine's closed periods; infinite unless it has several. */
static double longest_open_period(const SbInstance *instance, int32_t machine) {
    int64_t first = instance->first_closed[machine];
    int64_t end = instance->first_closed[machine + 1];
    double longest = end - first > 1 ? instance->closed_start[first] : INFINITY;
    for (int64_t k = first + 1; k < end; k++) {
        longest = fmax(longest, instance->closed_start[k] - instance->closed_end[k - 1]);
    }
    return longest;
}

static bool fits_within(const SbInstance *instance, int32_t machine, double start, double time,
                        double deadline) {
    int64_t next = instance->first_closed[machine];
    int64_t end = instance->first_closed[machine + 1];
    for (int64_t high = end; next < high;) {
        int64_t middle = next + (high - next) / 2;
        *(instance->closed_end[middle] <= start ? &next : &high) =
            middle + (instance->closed_end[middle] <= start);
    }
    for (; next < end && start + time <= deadline && start + time > instance->closed_start[next];
         next++) {
        start = instance->closed_end[next];
    }
    return start + time <= deadline;
}

static bool fits_somewhere(const SbInstance *instance, int32_t job, double deadline,
                           const double *longest) {
    int64_t first = instance->first_pair[job];
    int64_t count = instance->identical_machines ? instance->machine_count
                                                 : instance->first_pair[job + 1] - first;
    for (int64_t k = 0; k < count; k++) {
        int64_t pair = instance->identical_machines ? first : first + k;
        int32_t machine = instance->identical_machines ? (int32_t)k : instance->pair_machine[pair];
        double time = instance->pair_time[pair] * (1 - 1e-9);
        if (time == 0 ||
            (isnan(deadline)
                 ? time <= longest[machine]
                 : fits_within(instance, machine, instance->pair_release[pair], time, deadline))) {
            return true;
        }
    }
    return count == 0;
}

void warn_of_misfits(const Parse *parse, const SbInstance *instance) {
    double *longest = instance->first_closed != NULL
                          ? malloc((size_t)instance->machine_count * sizeof *longest)
                          : NULL;
    for (int32_t machine = 0; longest != NULL && machine < instance->machine_count; machine++) {
        longest[machine] = longest_open_period(instance, machine);
    }
    for (int32_t job = 0; longest != NULL && job < instance->job_count; job++) {
        double deadline = instance->deadline != NULL ? instance->deadline[job] : NAN;
        if ((instance->pause == NULL || instance->pause[job] == 0) &&
            !fits_somewhere(instance, job, deadline, longest)) {
            parse_warn(parse, NULL, "job '%s' cannot pause, and fits no open period before %s",
                       sb_id(&instance->job_ids, job, &(SbIdBuffer){{0}}),
                       isnan(deadline) ? "the last closed one, so it waits until that ends"
                                       : "its deadline");
            break;
        }
    }
    free(longest);
}
