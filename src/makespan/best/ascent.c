/* Raises the bound by refuting limits on the makespan: see verify/makespan/configuration.h. On
 * identical machines the configuration LP is small enough to solve; else subgradients approach it.
 */
#include <math.h>
#include <string.h>

#include "makespan/best/climber.h"
#include "model/instance.h"
#include "verify/makespan/bounds.h"

enum { MOST_PAIRS = 1000000 };

static void scale_to_one(const double *values, int32_t count, double *scaled) {
    double total = 0;
    for (int32_t k = 0; k < count; k++) {
        total += values[k];
    }
    for (int32_t k = 0; k < count; k++) {
        scaled[k] = values[k] / total;
    }
}

/* Rounds the trial profits to whole numbers that fill their range. Returns their sum. */
static int64_t round_profits(SbClimber *climber) {
    double largest = 1e-300;
    for (int32_t job = 0; job < climber->job_count; job++) {
        largest = climber->trial[job] > largest ? climber->trial[job] : largest;
    }
    int64_t total = 0;
    for (int32_t job = 0; job < climber->job_count; job++) {
        int32_t profit = sb_whole_profit(climber->trial[job] / largest * (1 << SB_PROFIT_BITS));
        climber->trial[job] = profit;
        total += profit;
    }
    return total;
}

double sb_try_profits(SbClimber *climber, SbPackingHandler *handle, void *context) {
    SbWork *work = climber->best->work;
    SbPacker *packer = &climber->packer;
    int64_t total = round_profits(climber);
    int64_t unearned = total;
    packer->knapsack.spent = 20.0 * climber->job_count;
    for (int32_t machine = 0; machine < work->instance->machine_count; machine++) {
        if (packer->copies[machine] > 0) {
            unearned -= packer->copies[machine] *
                        sb_pack_machine(packer, machine, climber->limit, climber->trial);
            handle(context, machine);
            if (!sb_spend(work, climber->effort, packer->knapsack.spent + 100) || sb_failed(work)) {
                return -INFINITY;
            }
            packer->knapsack.spent = 0;
        }
    }
    double value = total > 0 ? (double)unearned / (double)total : -INFINITY;
    if (value > climber->value) {
        climber->value = value;
        scale_to_one(climber->trial, climber->job_count, climber->centre);
    }
    if (value > 0) {
        double *values = climber->trial - 1;
        values[0] = climber->limit;
        SbCertificate certificate = {SB_CONFIGURATION_PROOF, values,
                                     (size_t)climber->job_count + 1};
        sb_offer_bound(
            climber->best,
            (SbProvedBound){sb_bound_beyond(work->instance, climber->limit), certificate});
    }
    return value;
}

static void measure_jobs(const SbClimber *climber) {
    const SbIncumbent *best = climber->best;
    const SbInstance *instance = best->work->instance;
    for (int32_t job = 0; job < climber->job_count; job++) {
        double least = INFINITY;
        for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
            double price = best->prices[instance->pair_machine[k]] + 1e-3 / instance->machine_count;
            double cost = instance->pair_time[k] * price;
            least =
                instance->pair_time[k] <= best->assignment.makespan && cost < least ? cost : least;
        }
        climber->size[job] = least;
    }
    scale_to_one(climber->size, climber->job_count, climber->size);
}

/* Subgradients go up from the bound, each limit preparing the next. */
static void climb_up(SbClimber *climber, int32_t patience) {
    const SbIncumbent *best = climber->best;
    double failed_limit = INFINITY;
    for (double share = 1.0 / 16; !sb_is_proved_optimal(best) && !climber->effort->is_over;) {
        climber->limit = sb_limit_towards(best, best->assignment.makespan, share);
        if (climber->limit >= failed_limit || share < 1.0 / 64) {
            return;
        }
        climber->value = -INFINITY;
        sb_climb_by_volume(climber, patience);
        failed_limit = climber->value > 0 ? failed_limit : climber->limit;
        share = climber->value > 0 ? fmin(2 * share, 0.5) : share / 4;
    }
}

/* Columns decide each limit, so they bisect. The schedule is often optimal, so that comes first. */
static void bisect(SbClimber *climber, SbAscent *ascent) {
    const SbIncumbent *best = climber->best;
    while (!sb_is_proved_optimal(best) && !climber->effort->is_over) {
        bool is_first =
            ascent->out_of_reach == 0 || ascent->out_of_reach >= best->assignment.makespan;
        double ceiling = is_first ? best->assignment.makespan : ascent->out_of_reach;
        if (!is_first && ceiling - best->proved.value <= 1e-5 * ceiling) {
            return;
        }
        climber->limit = sb_limit_towards(best, ceiling, is_first ? 1 : 0.5);
        climber->value = -INFINITY;
        if (sb_climb_by_columns(climber)) {
            ascent->out_of_reach = climber->limit;
        } else if (climber->value <= 0) {
            return;
        }
    }
}

void sb_raise_configuration_bound(SbIncumbent *best, SbEffort *effort) {
    SbAscent *ascent = &best->ascent;
    SbWork *work = best->work;
    int32_t jobs = work->instance->job_count;
    int32_t machines = work->instance->machine_count;
    if (ascent->calls++ == 0) {
        ascent->profits = SB_NEW(work, double, jobs);
    }
    if (sb_pair_count(work->instance) > MOST_PAIRS) {
        return;
    }
    double *certificate = SB_NEW(work, double, jobs + 1);
    SbClimber climber = {.best = best,
                         .effort = effort,
                         .packer = sb_packer_open(work),
                         .job_count = jobs,
                         .centre = ascent->profits,
                         .size = SB_NEW(work, double, jobs)};
    if (!sb_failed(work)) {
        climber.trial = certificate + 1;
        measure_jobs(&climber);
        if (ascent->calls == 1) {
            memcpy(climber.centre, climber.size, (size_t)jobs * sizeof *climber.centre);
        }
        if (climber.packer.copies[0] == machines) {
            bisect(&climber, ascent);
        } else {
            climb_up(&climber, 5 * ascent->calls);
        }
    }
    sb_packer_close(&climber.packer);
    sb_release(work, certificate);
    sb_release(work, climber.size);
}
