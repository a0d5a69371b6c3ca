/* A machine that holds q of some k jobs has at least the load of its q shortest among them. Some
 * counts must add up to k, so the makespan is at least the k-th smallest of all these prefix sums.
 * This sees what the LP cannot: that 1000 similar jobs put 34 on one of 30 machines. */
#include <float.h>
#include <math.h>

#include "model/instance.h"
#include "toolkit/numbers.h"
#include "toolkit/sort.h"
#include "verify/makespan/bounds.h"

static double kth_prefix_sum(SbWork *work, SbKeyed *pairs, size_t count, size_t k) {
    const SbInstance *instance = work->instance;
    double *load = SB_ZEROED(work, double, instance->machine_count);
    double *sums = SB_NEW(work, double, count);
    double found = 0;
    if (!sb_must_stop(work) && sb_sort(work, pairs, count)) {
        for (size_t place = 0; place < count; place++) {
            int64_t pair = pairs[place].index;
            sums[place] = load[instance->pair_machine[pair]] += instance->pair_time[pair];
            pairs[place] = (SbKeyed){sb_key_of(sums[place]), (int64_t)place};
        }
        found = !sb_must_stop(work) && sb_sort(work, pairs, count) ? sums[pairs[k - 1].index] : 0;
    }
    sb_release(work, load);
    sb_release(work, sums);
    return found;
}

double sb_counting_bound(SbWork *work, const double *values, size_t count) {
    if (count != 1) {
        return sb_fail(work, SB_FAULT, "it needs one value");
    }
    const SbInstance *instance = work->instance;
    SbKeyed *pairs = SB_NEW(work, SbKeyed, sb_pair_count(instance));
    size_t pair_count = 0;
    size_t jobs = 0;
    for (int32_t job = 0; pairs != NULL && job < instance->job_count; job++) {
        if (sb_shortest_time(instance, job) >= values[0]) {
            jobs++;
            for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
                pairs[pair_count++] = (SbKeyed){sb_key_of(instance->pair_time[k]), k};
            }
        }
    }
    size_t copies = instance->identical_machines ? (size_t)instance->machine_count : 1;
    double sum =
        jobs > 0 ? kth_prefix_sum(work, pairs, pair_count, (jobs + copies - 1) / copies) : 0;
    sb_release(work, pairs);
    bool is_exact = sum < SB_EXACT_LIMIT && sb_optimum_is_whole(instance, SB_MAKESPAN);
    return is_exact ? sum : sum * (1 - (double)(jobs + 1) * DBL_EPSILON);
}
