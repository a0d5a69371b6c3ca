/* Finds the multipliers of verify/orders/knapsacks.c by the volume algorithm. They start at what
 * each job adds to the best schedule, and rise while no machine takes the job and fall while
 * several do. */
#include <string.h>

#include "orders/bounds/bounds.h"

/* The widths in a mean job, where times are not whole or are too long to count singly. */
static const double LOADS_FOR_A_JOB = 400;

static double makespan_of(const SbOrdersRun *run) {
    double last = 0;
    for (int32_t k = 0; k < run->model->counted_jobs; k++) {
        last = fmax(last, run->best.end[run->best.sequence[k]]);
    }
    return last;
}

static double jobs_for_a_machine(const SbOrdersModel *model) {
    return fmax(1, (double)model->counted_jobs / model->instance->machine_count);
}

static double width_for(const SbOrdersRun *run) {
    const SbOrdersModel *model = run->model;
    double width = sb_grid_width(makespan_of(run), LOADS_FOR_A_JOB * jobs_for_a_machine(model));
    return model->has_whole_times ? fmax(1, width) : width;
}

double sb_knapsack_step_units(const SbOrdersRun *run) {
    const SbOrdersModel *model = run->model;
    double loads = makespan_of(run) / width_for(run);
    if (model->is_preemptive || model->has_release_dates || sb_has_real_orders(model) ||
        2 * loads > SB_MAX_KNAPSACK_LOAD) {
        return INFINITY;
    }
    return (double)model->counted_pairs * (15 + loads / 2);
}

/* Sets each job's weight, and that of the jobs after it in the best schedule. */
static bool weights_after(SbOrdersRun *run, double *weight, double *after) {
    const SbOrdersModel *model = run->model;
    const SbOrdersPlan *plan = &run->trial;
    double *later = SB_ZEROED(run->work, double, model->instance->machine_count);
    sb_orders_plan_copy(model, &run->best, &run->trial);
    if (sb_orders_plan_sort(run->work, model, &run->trial, plan->end)) {
        sb_split_order_weights(model, NULL, weight);
        for (int32_t k = model->counted_jobs - 1; k >= 0; k--) {
            int32_t job = plan->sequence[k];
            double *sum = &later[plan->on[job].machine];
            after[job] = *sum;
            *sum += weight[job];
        }
    }
    sb_release(run->work, later);
    return !sb_failed(run->work);
}

static bool open_search(SbOrdersRun *run, SbKnapsackSearch *search) {
    const SbOrdersModel *model = run->model;
    const SbOrdersPlan *plan = &run->best;
    double width = width_for(run);
    double loads = fmin(SB_MAX_KNAPSACK_LOAD, floor(16 * makespan_of(run) / width) + 1);
    search->volume =
        sb_volume_new(run->work, (size_t)model->instance->job_count, SB_ORDERS_VOLUME_RULES);
    double *weight = search->volume.gradient;
    double *multiplier = search->volume.trial;
    if (!sb_open_orders_knapsacks(run->work, model, width, (int32_t)loads, &search->sacks) ||
        !weights_after(run, weight, multiplier)) {
        return false;
    }
    for (int32_t k = 0; k < model->counted_jobs; k++) {
        int32_t job = plan->sequence[k];
        multiplier[job] = weight[job] * plan->end[job] +
                          multiplier[job] * model->instance->pair_time[plan->on[job].pair];
    }
    search->is_open = true;
    return true;
}

/* Returns a machine's gain, and takes the jobs that its class packs off the gradient. */
static double pack(SbKnapsackSearch *search, int32_t machine) {
    SbKnapsacks *sacks = &search->sacks;
    size_t decisions = sb_prepare_knapsack(sacks, machine, search->volume.trial);
    if (decisions >= search->took_capacity) {
        sb_release(sacks->work, search->took);
        search->took_capacity = decisions + decisions / 4 + 1;
        search->took = SB_NEW(sacks->work, unsigned char, search->took_capacity);
    }
    int32_t load = sb_pack_knapsack(sacks, machine, search->volume.trial, search->took);
    double gain = sacks->gain[load];
    for (int64_t k = sacks->first_item[machine + 1] - 1;
         k >= sacks->first_item[machine] && !sb_failed(sacks->work); k--) {
        const SbKnapsackItem *item = &sacks->items[k];
        int32_t before = load - item->time;
        decisions -= (size_t)item->tried;
        if (before >= 0 && before < item->tried && search->took[decisions + (size_t)before]) {
            search->volume.gradient[item->job] -= sacks->model->class_size;
            load = before;
        }
    }
    return gain;
}

void sb_search_orders_knapsacks(SbOrdersRun *run, SbKnapsackSearch *search, SbEffort *effort) {
    if (!search->is_open && !open_search(run, search)) {
        return;
    }
    SbVolume *volume = &search->volume;
    SbKnapsacks *sacks = &search->sacks;
    do {
        sacks->steps = 20.0 * (double)volume->count;
        for (int32_t job = 0; job < (int32_t)volume->count; job++) {
            volume->gradient[job] = sb_job_counts(run->model, job);
        }
        long double gain = 0;
        for (int32_t machine = 0; machine < run->model->class_count && !sb_failed(run->work);
             machine++) {
            gain += pack(search, machine);
        }
        double bound = sb_orders_knapsack_bound(sacks, volume->trial, gain);
        double *values =
            sb_incumbent_raise(&run->incumbent, bound,
                               SB_ORDERS_KIND(run->model, SB_ORDERS_KNAPSACKS), 2 + volume->count);
        if (values != NULL) {
            values[0] = sacks->width;
            values[1] = sacks->loads;
            memcpy(values + 2, volume->trial, volume->count * sizeof *values);
        }
        sb_volume_step(volume, bound, run->incumbent.cost);
        search->is_done = sb_volume_has_converged(volume);
    } while (sb_spend(run->work, effort, sacks->steps) && !search->is_done &&
             !sb_incumbent_is_final(&run->incumbent));
}

void sb_close_knapsack_search(SbWork *work, SbKnapsackSearch *search) {
    const SbKnapsacks *sacks = &search->sacks;
    SB_RELEASE(work, sacks->weight, sacks->first_item, sacks->items, sacks->gain, search->took);
    sb_volume_free(work, &search->volume);
}
