#include "makespan/bounds/subproblem.h"

static const double UNITS_A_JOB = 20;
static const double UNITS_A_MACHINE = 100;

/* Rounds the profits to whole numbers that fill their range. Returns their sum. */
static double round_profits(double *profits, int32_t count) {
    double largest = 1e-300;
    for (int32_t job = 0; job < count; job++) {
        largest = sb_max(profits[job], largest);
    }
    double total = 0;
    for (int32_t job = 0; job < count; job++) {
        total += profits[job] = sb_whole_profit(profits[job] / largest * (1 << SB_PROFIT_BITS));
    }
    return total;
}

double sb_try_profits(SbKnapsacks *knapsacks, SbPackingHandler *handle, void *context) {
    SbBest *best = knapsacks->best;
    SbWork *work = best->work;
    SbPacker *packer = &knapsacks->packer;
    double *trial = knapsacks->trial;
    double total = round_profits(trial, knapsacks->job_count);
    double unearned = total;
    packer->knapsack.spent = UNITS_A_JOB * knapsacks->job_count;
    for (int32_t machine = 0; machine < work->instance->machine_count;
         machine += packer->copies[machine]) {
        unearned -= packer->copies[machine] *
                    (double)sb_pack_machine(packer, machine, knapsacks->limit, trial);
        handle(context, machine);
        if (!sb_spend(work, knapsacks->effort, packer->knapsack.spent + UNITS_A_MACHINE) ||
            sb_failed(work) || total == 0) {
            return -INFINITY;
        }
        packer->knapsack.spent = 0;
    }
    if (unearned > 0) {
        trial[-1] = knapsacks->limit;
        SbCertificate certificate = {SB_CONFIGURATION_PROOF, trial - 1,
                                     (size_t)knapsacks->job_count + 1};
        sb_offer_makespan_bound(best, sb_bound_beyond(work->instance, knapsacks->limit),
                                certificate);
    }
    for (int32_t job = 0; job < knapsacks->job_count; job++) {
        trial[job] /= total;
    }
    if (unearned / total > knapsacks->value) {
        knapsacks->value = unearned / total;
        memcpy(best->profits, trial, (size_t)knapsacks->job_count * sizeof *trial);
    }
    return unearned / total;
}
