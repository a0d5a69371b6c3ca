/* The rewards start at what each job adds to the best schedule, and rise while no machine takes the
 * job and fall while several do. */
#include <string.h>

#include "orders/bounds/bounds.h"

/* The widths in a mean job, where times are not whole or are too long to count singly. */
static const double LOADS_FOR_A_JOB = 400;

static double makespan_of(const SbOrdersProgress *progress) {
    double last = 0;
    for (int32_t k = 0; k < progress->book->counted_jobs; k++) {
        last = fmax(last, progress->best.end[progress->best.sequence[k]]);
    }
    return last;
}

static double jobs_for_a_machine(const SbOrderBook *book) {
    return fmax(1, (double)book->counted_jobs / book->instance->machine_count);
}

static double width_for(const SbOrdersProgress *progress) {
    const SbOrderBook *book = progress->book;
    double width = sb_grid_width(makespan_of(progress), LOADS_FOR_A_JOB * jobs_for_a_machine(book));
    return book->has_whole_times ? fmax(1, width) : width;
}

double sb_reward_step_units(const SbOrdersProgress *progress) {
    const SbOrderBook *book = progress->book;
    double loads = makespan_of(progress) / width_for(progress);
    if (book->is_preemptive || book->has_release_dates || sb_has_real_orders(book) ||
        2 * loads > SB_MAX_KNAPSACK_LOAD) {
        return INFINITY;
    }
    return (double)book->counted_pairs * (15 + loads / 2);
}

/* Sets each job's weight, and that of the jobs after it in the best schedule. */
static bool weights_after(SbOrdersProgress *progress, double *weight, double *after) {
    const SbOrderBook *book = progress->book;
    const SbOrdersPlan *plan = &progress->trial;
    double *later = SB_ZEROED(progress->work, double, book->instance->machine_count);
    sb_orders_plan_copy(book, &progress->best, &progress->trial);
    if (sb_orders_plan_sort(progress->work, book, &progress->trial, plan->end)) {
        sb_split_order_weights(book, NULL, weight);
        for (int32_t k = book->counted_jobs - 1; k >= 0; k--) {
            int32_t job = plan->sequence[k];
            double *sum = &later[book->instance->pair_machine[plan->pair[job]]];
            after[job] = *sum;
            *sum += weight[job];
        }
    }
    sb_release(progress->work, later);
    return !sb_failed(progress->work);
}

static bool open_search(SbOrdersProgress *progress, SbRewardSearch *search) {
    const SbOrderBook *book = progress->book;
    const SbOrdersPlan *plan = &progress->best;
    double width = width_for(progress);
    double loads = fmin(SB_MAX_KNAPSACK_LOAD, floor(16 * makespan_of(progress) / width) + 1);
    search->ascent = sb_orders_ascent_new(progress->work, (size_t)book->instance->job_count);
    double *weight = search->ascent.gradient;
    double *reward = search->ascent.point;
    if (!sb_open_orders_knapsacks(progress->work, book, width, (int32_t)loads, &search->sacks) ||
        !weights_after(progress, weight, reward)) {
        return false;
    }
    for (int32_t k = 0; k < book->counted_jobs; k++) {
        int32_t job = plan->sequence[k];
        reward[job] =
            weight[job] * plan->end[job] + reward[job] * book->instance->pair_time[plan->pair[job]];
    }
    search->is_open = true;
    return true;
}

void sb_search_orders_rewards(SbOrdersProgress *progress, SbRewardSearch *search,
                              SbEffort *effort) {
    if (!search->is_open && !open_search(progress, search)) {
        return;
    }
    SbOrdersAscent *ascent = &search->ascent;
    SbKnapsacks *sacks = &search->sacks;
    do {
        sacks->steps = 20.0 * (double)ascent->size;
        double bound = sb_orders_knapsack_bound(sacks, ascent->point, ascent->gradient);
        double *values =
            sb_orders_raise_bound(progress, bound, SB_ORDERS_REWARDS, 2 + ascent->size);
        if (values != NULL) {
            values[0] = sacks->width;
            values[1] = sacks->loads;
            memcpy(values + 2, ascent->point, ascent->size * sizeof *values);
        }
        for (int32_t job = 0; job < (int32_t)ascent->size; job++) {
            ascent->gradient[job] = sb_job_counts(progress->book, job) - ascent->gradient[job];
        }
        sb_orders_ascend(ascent, bound, sb_orders_least_cost(progress));
        search->is_done = sb_orders_ascent_has_converged(ascent);
    } while (sb_spend(progress->work, effort, sacks->steps) && !search->is_done &&
             !sb_orders_are_settled(progress));
}

void sb_close_reward_search(SbWork *work, SbRewardSearch *search) {
    sb_close_orders_knapsacks(&search->sacks);
    sb_orders_ascent_free(work, &search->ascent);
}
