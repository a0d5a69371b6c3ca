/* Times are rounded down to SB_WEIGHT_BITS binary digits of the limit, which only lets more fit.
 * From there on all arithmetic is exact. */
#include "exact/makespan/configuration.h"

#include "exact/makespan/searches.h"

static bool are_identical(const SbPacker *packer, int32_t machine, int32_t other) {
    int64_t a = packer->first[machine];
    int64_t b = packer->first[other];
    if (packer->first[machine + 1] - a != packer->first[other + 1] - b) {
        return false;
    }
    for (; a < packer->first[machine + 1]; a++, b++) {
        if (packer->job[a] != packer->job[b] || packer->time[a] != packer->time[b]) {
            return false;
        }
    }
    return true;
}

SbPacker sb_packer_open(SbWork *work) {
    const SbInstance *instance = work->instance;
    SbPacker packer = {.knapsack = sb_knapsack_open(work, instance->job_count),
                       .first = SB_ZEROED(work, int64_t, instance->machine_count + 2),
                       .job = SB_NEW(work, int32_t, sb_pair_count(instance)),
                       .time = SB_NEW(work, double, sb_pair_count(instance)),
                       .copies = SB_ZEROED(work, int32_t, instance->machine_count)};
    if (sb_failed(work)) {
        return packer;
    }
    for (int64_t pair = 0; pair < sb_pair_count(instance); pair++) {
        packer.first[instance->pair_machine[pair] + 2]++;
    }
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        packer.first[machine + 2] += packer.first[machine + 1];
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
            int64_t place = packer.first[instance->pair_machine[k] + 1]++;
            packer.job[place] = job;
            packer.time[place] = instance->pair_time[k];
        }
    }
    for (int32_t machine = 0, leader = 0; machine < instance->machine_count; machine++) {
        leader = instance->identical_machines || are_identical(&packer, machine, leader) ? leader
                                                                                         : machine;
        packer.copies[leader]++;
    }
    return packer;
}

void sb_packer_close(SbPacker *packer) {
    SbWork *work = packer->knapsack.work;
    sb_knapsack_close(&packer->knapsack);
    sb_release(work, packer->first);
    sb_release(work, packer->job);
    sb_release(work, packer->time);
    sb_release(work, packer->copies);
}

int64_t sb_pack_machine(SbPacker *packer, int32_t machine, double limit, const double *profits) {
    double scale = ldexp(1, SB_WEIGHT_BITS - 1 - ilogb(limit));
    SbKnapsack *knapsack = &packer->knapsack;
    knapsack->count = 0;
    for (int64_t k = packer->first[machine]; k < packer->first[machine + 1]; k++) {
        int32_t profit = sb_whole_profit(profits[packer->job[k]]);
        if (packer->time[k] <= limit && profit > 0) {
            knapsack->items[knapsack->count++] =
                (SbItem){(int32_t)(packer->time[k] * scale), profit, packer->job[k], false};
        }
    }
    knapsack->spent += 4 * (double)(packer->first[machine + 1] - packer->first[machine]);
    return sb_knapsack_solve(knapsack, (int64_t)(limit * scale));
}

double sb_configuration_bound(SbWork *work, const double *values, size_t count) {
    const SbInstance *instance = work->instance;
    if (count != (size_t)instance->job_count + 1 || !sb_is_usable_limit(values[0])) {
        return sb_fail(work, SB_FAULT, "it needs a positive limit and a profit for each job");
    }
    double unearned = 0; /* exact while it is positive */
    for (int32_t job = 0; job < instance->job_count; job++) {
        unearned += sb_whole_profit(values[job + 1]);
    }
    SbPacker packer = sb_packer_open(work);
    for (int32_t machine = 0; machine < instance->machine_count && unearned > 0 && !sb_failed(work);
         machine++) {
        if (packer.copies[machine] > 0) {
            unearned -= packer.copies[machine] *
                        (double)sb_pack_machine(&packer, machine, values[0], values + 1);
        }
    }
    sb_packer_close(&packer);
    return unearned > 0 && !sb_failed(work) ? sb_bound_beyond(instance, values[0]) : 0;
}
