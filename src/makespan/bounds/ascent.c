/* Raises the bound by refuting limits on the makespan with the configuration LP. On identical
 * machines that is small enough to solve. Else the volume algorithm (Barahona and Anbil 2000)
 * approaches it: its steps are cheap, and it soon passes the assignment LP that it starts from. */
#include "makespan/bounds/subproblem.h"
#include "toolkit/volume.h"

enum { MOST_PAIRS = 1000000 }; /* with more, the effort buys too few steps */
enum { PATIENCE_A_TURN = 5 };  /* later turns are longer, so they shrink their steps more slowly */
static const SbVolumeRules RULES = {.lowest = -INFINITY,
                                    .first_step = 0.3,
                                    .last_step = 2e-3,
                                    .growth = 1.1,
                                    .least_blend = 0.01,
                                    .most_blend = 0.1};
/* Any positive value refutes, so the ascent aims just above 0. */
static const double TARGET_SHARE = 0.1;
static const double LEAST_TARGET = 1e-7;
/* Of the gap, for the next limit. A near limit is easy, and its profits prepare the next. */
static const double FIRST_SHARE = 1.0 / 16;
static const double LEAST_SHARE = 1.0 / 64;
/* Gives a size to the jobs of a machine that the LP leaves free of charge. */
static const double EXTRA_PRICE = 1e-3;
/* Finer limits are not worth an LP each. */
static const double BISECTION_GAP = 1e-5;

/* The subgradient: for each job, 1 less the machines that packed it. */
static void count_packed(void *context, int32_t machine) {
    const SbVolume *volume = context;
    const SbPacker *packer = &((const SbKnapsacks *)volume->context)->packer;
    for (int32_t k = 0; k < packer->knapsack.count; k++) {
        const SbItem *item = &packer->knapsack.items[k];
        volume->gradient[item->job] -= item->is_packed ? packer->copies[machine] : 0;
    }
}

/* Moves each profit in proportion to its job's size, and keeps their sum. */
static double keep_sum(const SbVolume *volume) {
    double mean = 0;
    for (size_t job = 0; job < volume->count; job++) {
        mean += volume->mass[job] * volume->average[job];
    }
    double slope = 0;
    for (size_t job = 0; job < volume->count; job++) {
        double own = volume->average[job] - mean;
        volume->trial[job] = volume->mass[job] * own;
        slope += volume->centre[job] > 0 || own > 0 ? volume->trial[job] * own : 0;
    }
    return slope;
}

static void ascend(SbKnapsacks *knapsacks, SbVolume *volume) {
    size_t bytes = volume->count * sizeof(double);
    sb_volume_restart(volume);
    memcpy(volume->trial, knapsacks->best->profits, bytes);
    double value = 0;
    double target = 0;
    do {
        for (size_t job = 0; job < volume->count; job++) {
            volume->gradient[job] = 1;
        }
        memcpy(knapsacks->trial, volume->trial, bytes);
        value = sb_try_profits(knapsacks, count_packed, volume);
        memcpy(volume->trial, knapsacks->trial, bytes);
        target = volume->steps == 0 ? TARGET_SHARE * fabs(value) + LEAST_TARGET : target;
    } while (sb_limit_is_open(knapsacks) && sb_volume_step(volume, value, target));
}

static void raise_limits(SbKnapsacks *knapsacks, const double *sizes) {
    const SbBest *best = knapsacks->best;
    SbVolume volume = sb_volume_new(best->work, (size_t)knapsacks->job_count, RULES);
    volume.rules.patience = PATIENCE_A_TURN * best->ascents;
    volume.mass = sizes;
    volume.precondition = keep_sum;
    volume.context = knapsacks;
    double failed_limit = INFINITY;
    for (double share = FIRST_SHARE; sb_best_goes_on(best, knapsacks->effort);) {
        knapsacks->limit = sb_limit_towards(best, best->incumbent.cost, share);
        if (knapsacks->limit >= failed_limit || share < LEAST_SHARE) {
            break;
        }
        knapsacks->value = -INFINITY;
        ascend(knapsacks, &volume);
        failed_limit = knapsacks->value > 0 ? failed_limit : knapsacks->limit;
        share = knapsacks->value > 0 ? fmin(2 * share, 0.5) : share / 4;
    }
    sb_volume_free(best->work, &volume);
}

/* Columns decide each limit, so they bisect. The schedule is often optimal, so that comes first. */
static void bisect(SbKnapsacks *knapsacks) {
    SbBest *best = knapsacks->best;
    while (sb_best_goes_on(best, knapsacks->effort)) {
        bool is_first = best->out_of_reach == 0 || best->out_of_reach >= best->incumbent.cost;
        double ceiling = is_first ? best->incumbent.cost : best->out_of_reach;
        if (!is_first && ceiling - best->incumbent.bound <= BISECTION_GAP * ceiling) {
            return;
        }
        knapsacks->limit = sb_limit_towards(best, ceiling, is_first ? 1 : 0.5);
        knapsacks->value = -INFINITY;
        if (sb_generate_configurations(knapsacks)) {
            best->out_of_reach = knapsacks->limit;
        } else if (knapsacks->value <= 0) {
            return;
        }
    }
}

/* Each job's least cost at the LP's prices, scaled to a sum of 1. */
static void measure_jobs(const SbBest *best, double *sizes) {
    const SbInstance *instance = best->work->instance;
    double total = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        double least = INFINITY;
        for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
            double time = instance->pair_time[k];
            double price =
                best->prices[instance->pair_machine[k]] + EXTRA_PRICE / instance->machine_count;
            least = time <= best->incumbent.cost ? sb_min(time * price, least) : least;
        }
        total += sizes[job] = least;
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        sizes[job] /= total;
    }
}

void sb_raise_configuration_bound(SbBest *best, SbEffort *effort) {
    SbWork *work = best->work;
    int32_t jobs = work->instance->job_count;
    if (sb_pair_count(work->instance) > MOST_PAIRS) {
        return;
    }
    best->profits = best->ascents++ == 0 ? SB_NEW(work, double, jobs) : best->profits;
    double *certificate = SB_NEW(work, double, jobs + 1);
    double *sizes = SB_NEW(work, double, jobs);
    SbKnapsacks knapsacks = {best, effort, sb_packer_open(work), .job_count = jobs};
    if (!sb_failed(work)) {
        knapsacks.trial = certificate + 1;
        measure_jobs(best, sizes);
        if (best->ascents == 1) {
            memcpy(best->profits, sizes, (size_t)jobs * sizeof *sizes);
        }
        if (sb_has_identical_machines(work->instance)) {
            bisect(&knapsacks);
        } else {
            raise_limits(&knapsacks, sizes);
        }
    }
    sb_packer_close(&knapsacks.packer);
    sb_release(work, certificate);
    sb_release(work, sizes);
}
