/* The Lagrangian relaxation of the assignment constraints, without preemption or release dates.
 * Each machine takes the jobs whose multipliers exceed their cost by most, found by dynamic
 * programming over its load in WSPT order (van den Akker, Hoogeveen and van de Velde 1999). A
 * schedule takes each job once, so all multipliers less all gains are a bound. Orders divide their
 * weight evenly, and times are rounded down to multiples of a width. */
#include <math.h>

#include "toolkit/sort.h"
#include "toolkit/vectorised.h"
#include "verify/orders/bounds.h"
#include "verify/orders/price_grid.h"

static const double STEPS_BETWEEN_LOOKS = 1e6;

/* A time beyond the largest load is cut to it: no multiplier pays for that. */
static int32_t widths_of(const SbKnapsacks *sacks, int64_t pair) {
    return (int32_t)fmin(sacks->model->instance->pair_time[pair] / sacks->width, sacks->loads);
}

static void list_items(SbKnapsacks *sacks, SbKeyed *by_ratio, int32_t *job_of) {
    const SbInstance *instance = sacks->model->instance;
    size_t count = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        sacks->weight[job] *= sacks->width;
        for (int64_t pair = instance->first_pair[job];
             sb_job_counts(sacks->model, job) && pair < instance->first_pair[job + 1]; pair++) {
            by_ratio[count++] =
                (SbKeyed){sb_key_of(widths_of(sacks, pair) / sacks->weight[job]), pair};
            job_of[pair] = job;
            sacks->first_item[instance->pair_machine[pair]]++;
        }
    }
    for (int32_t machine = 0; machine < sacks->model->class_count; machine++) {
        sacks->first_item[machine + 1] += sacks->first_item[machine];
    }
    for (bool is_sorted = sb_sort(sacks->work, by_ratio, count); is_sorted && count > 0;) {
        int64_t pair = by_ratio[--count].index;
        sacks->items[--sacks->first_item[instance->pair_machine[pair]]] =
            (SbKnapsackItem){.job = job_of[pair], .time = widths_of(sacks, pair)};
    }
}

bool sb_open_orders_knapsacks(SbWork *work, const SbOrdersModel *model, double width, int32_t loads,
                              SbKnapsacks *sacks) {
    const SbInstance *instance = model->instance;
    *sacks = (SbKnapsacks){.work = work,
                           .model = model,
                           .width = width,
                           .weight = SB_NEW(work, double, instance->job_count),
                           .first_item = SB_ZEROED(work, int64_t, model->class_count + 1),
                           .items = SB_NEW(work, SbKnapsackItem, model->counted_pairs),
                           .gain = SB_NEW(work, double, loads + 1),
                           .loads = loads};
    SbKeyed *by_ratio = SB_NEW(work, SbKeyed, model->counted_pairs);
    int32_t *job_of = SB_NEW(work, int32_t, instance->first_pair[instance->job_count]);
    if (!sb_failed(work)) {
        sb_split_order_weights(model, NULL, sacks->weight);
        list_items(sacks, by_ratio, job_of);
    }
    SB_RELEASE(work, by_ratio, job_of);
    return !sb_failed(work);
}

static double multiplier_of(const SbKnapsacks *sacks, const double *multipliers, int32_t job) {
    return sb_min(sb_multiplier(multipliers[job]), sacks->weight[job] * sacks->loads);
}

size_t sb_prepare_knapsack(SbKnapsacks *sacks, int32_t machine, const double *multipliers) {
    size_t decisions = 0;
    int32_t top = 0;
    sacks->gain[0] = 0;
    for (int64_t k = sacks->first_item[machine]; k < sacks->first_item[machine + 1]; k++) {
        SbKnapsackItem *item = &sacks->items[k];
        int32_t paying =
            (int32_t)(multiplier_of(sacks, multipliers, item->job) / sacks->weight[item->job]);
        int32_t high = paying < top + item->time ? paying : top + item->time;
        item->tried = high >= item->time ? high - item->time + 1 : 0;
        decisions += (size_t)item->tried;
        while (item->tried > 0 && top < high) {
            sacks->gain[++top] = -INFINITY;
        }
    }
    sacks->top = top;
    return decisions;
}

/* Fills gain[load], the most that jobs of exactly this load gain. */
SB_VECTORISED static void add_item(double *gain, SbKnapsackItem item, double multiplier,
                                   double weight, unsigned char *took) {
    for (int32_t before = item.tried - 1; before >= 0; before--) {
        int32_t load = before + item.time;
        double with = gain[before] + (multiplier - weight * load);
        if (took != NULL) {
            took[before] = with > gain[load];
        }
        gain[load] = sb_max(with, gain[load]);
    }
}

int32_t sb_pack_knapsack(SbKnapsacks *sacks, int32_t machine, const double *multipliers,
                         unsigned char *took) {
    for (int64_t k = sacks->first_item[machine]; k < sacks->first_item[machine + 1]; k++) {
        SbKnapsackItem item = sacks->items[k];
        add_item(sacks->gain, item, multiplier_of(sacks, multipliers, item.job),
                 sacks->weight[item.job], took);
        took = took != NULL ? took + item.tried : NULL;
        int64_t looks = (int64_t)(sacks->steps / STEPS_BETWEEN_LOOKS);
        sacks->steps += 15 + item.tried;
        if ((int64_t)(sacks->steps / STEPS_BETWEEN_LOOKS) > looks && sb_must_stop(sacks->work)) {
            return 0;
        }
    }
    int32_t best = 0;
    for (int32_t load = 1; load <= sacks->top; load++) {
        best = sacks->gain[load] > sacks->gain[best] ? load : best;
    }
    return best;
}

double sb_orders_knapsack_bound(const SbKnapsacks *sacks, const double *multipliers,
                                long double gain) {
    const SbOrdersModel *model = sacks->model;
    long double total = 0;
    for (int32_t job = 0; job < model->instance->job_count; job++) {
        total += multiplier_of(sacks, multipliers, job);
    }
    return sb_orders_safe_difference(total, model->class_size * gain,
                                     4 * (double)model->member_count);
}

double sb_derive_orders_knapsacks(SbWork *work, const SbOrdersModel *model, const double *values,
                                  size_t count) {
    if (model->is_preemptive) {
        return sb_fail(work, SB_FAULT, "it does not hold with preemption");
    }
    if (count != 2 + (size_t)work->instance->job_count || !sb_is_grid_width(values[0]) ||
        !sb_is_count(values[1], SB_MAX_KNAPSACK_LOAD)) {
        return sb_fail(work, SB_FAULT, "it lacks the width, the largest load or the multipliers");
    }
    SbKnapsacks sacks;
    long double gain = 0;
    sb_open_orders_knapsacks(work, model, values[0], (int32_t)values[1], &sacks);
    for (int32_t machine = 0; machine < model->class_count && !sb_failed(work); machine++) {
        sb_prepare_knapsack(&sacks, machine, values + 2);
        gain += sacks.gain[sb_pack_knapsack(&sacks, machine, values + 2, NULL)];
    }
    return sb_failed(work) ? 0 : sb_orders_knapsack_bound(&sacks, values + 2, gain);
}
