/* Weak duality for the assignment LPs. Weigh machine i's load by y_i and job j's running time by
 * z_j. Neither exceeds the makespan C, and job j adds at least min_i p_ij (y_i + z_j) to the
 * weighted sum, so C is at least the sum of these minima over the sum of the weights. */
#include <float.h>
#include <math.h>

#include "toolkit/numbers.h"
#include "verify/makespan/bounds.h"

double sb_shortest_time(const SbInstance *instance, int32_t job) {
    double shortest = INFINITY;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        shortest = sb_min(instance->pair_time[pair], shortest);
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

/* Neumaier's sum: for terms of one sign its error does not grow with their number. */
typedef struct Sum {
    double rounded;
    double lost;
} Sum;

static void add(Sum *sum, double term) {
    double next = sum->rounded + term;
    sum->lost += sum->rounded >= term ? (sum->rounded - next) + term : (term - next) + sum->rounded;
    sum->rounded = next;
}

/* Over the pairs shorter than the threshold; INFINITY if a job has none. */
static double weighted_mean_load(SbWork *work, const double *machine_weights,
                                 const double *job_weights, size_t listed, double threshold) {
    const SbInstance *instance = work->instance;
    Sum load = {0};
    Sum weight = {0};
    double lightest = INFINITY;
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        add(&weight, sb_usable_weight(machine_weights[machine]));
        lightest = sb_min(lightest, sb_usable_weight(machine_weights[machine]));
    }
    size_t next = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        double own = 0;
        if (next < listed && job_weights[2 * next] == job) {
            own = sb_usable_weight(job_weights[2 * next++ + 1]);
            add(&weight, own);
        }
        double least = INFINITY;
        for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
            double time = instance->pair_time[k];
            double price = instance->identical_machines
                               ? lightest
                               : sb_usable_weight(machine_weights[instance->pair_machine[k]]);
            double cost = time * (price + own);
            least = time < threshold && cost < least ? cost : least;
        }
        if (isinf(least)) {
            return INFINITY;
        }
        add(&load, least);
    }
    if (next < listed) {
        return sb_fail(work, SB_FAULT, "its jobs are unknown or out of order");
    }
    double total = weight.rounded + weight.lost;
    return total > 0 ? (load.rounded + load.lost) / total * (1 - 8 * DBL_EPSILON) : 0;
}

double sb_ll_dual_bound(SbWork *work, const double *values, size_t count) {
    size_t machines = (size_t)work->instance->machine_count;
    if (count < machines || (count - machines) % 2 != 0) {
        return sb_fail(work, SB_FAULT, "it needs a weight for each machine, then pairs of values");
    }
    double mean =
        weighted_mean_load(work, values, values + machines, (count - machines) / 2, INFINITY);
    return fmax(mean, sb_longest_job(work->instance));
}

/* Without preemption a schedule either runs a pair as long as the threshold, or uses none. */
double sb_lst_dual_bound(SbWork *work, const double *values, size_t count) {
    if (count != (size_t)work->instance->machine_count + 1 || isnan(values[0])) {
        return sb_fail(work, SB_FAULT, "it needs a threshold and a weight for each machine");
    }
    return fmin(values[0], weighted_mean_load(work, values + 1, NULL, 0, values[0]));
}
