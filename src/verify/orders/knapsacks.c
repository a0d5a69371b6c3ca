#include <math.h>

#include "toolkit/sort.h"
#include "toolkit/vectorised.h"
#include "verify/orders/price_grid.h"
#include "verify/orders/smith.h"

static const double STEPS_BETWEEN_LOOKS = 1e6;

/* A time beyond the largest load is cut to it: no reward pays for that. */
static int32_t widths_of(const SbKnapsacks *sacks, int64_t pair) {
    return (int32_t)fmin(sacks->book->instance->pair_time[pair] / sacks->width, sacks->loads);
}

static void list_items(SbKnapsacks *sacks, SbKeyed *by_ratio, int32_t *job_of) {
    const SbInstance *instance = sacks->book->instance;
    size_t count = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        sacks->weight[job] *= sacks->width;
        for (int64_t pair = instance->first_pair[job];
             sb_job_counts(sacks->book, job) && pair < instance->first_pair[job + 1]; pair++) {
            by_ratio[count++] =
                (SbKeyed){sb_key_of(widths_of(sacks, pair) / sacks->weight[job]), pair};
            job_of[pair] = job;
            sacks->first_item[instance->pair_machine[pair]]++;
        }
    }
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        sacks->first_item[machine + 1] += sacks->first_item[machine];
    }
    for (bool is_sorted = sb_sort(sacks->work, by_ratio, count); is_sorted && count > 0;) {
        int64_t pair = by_ratio[--count].index;
        sacks->items[--sacks->first_item[instance->pair_machine[pair]]] =
            (SbKnapsackItem){.job = job_of[pair], .time = widths_of(sacks, pair)};
    }
}

bool sb_open_orders_knapsacks(SbWork *work, const SbOrderBook *book, double width, int32_t loads,
                              SbKnapsacks *sacks) {
    const SbInstance *instance = book->instance;
    *sacks = (SbKnapsacks){.work = work,
                           .book = book,
                           .width = width,
                           .weight = SB_NEW(work, double, instance->job_count),
                           .first_item = SB_ZEROED(work, int64_t, instance->machine_count + 1),
                           .items = SB_NEW(work, SbKnapsackItem, book->counted_pairs),
                           .gain = SB_NEW(work, double, loads + 1),
                           .loads = loads};
    SbKeyed *by_ratio = SB_NEW(work, SbKeyed, book->counted_pairs);
    int32_t *job_of = SB_NEW(work, int32_t, instance->first_pair[instance->job_count]);
    if (!sb_failed(work)) {
        sb_split_order_weights(book, NULL, sacks->weight);
        list_items(sacks, by_ratio, job_of);
    }
    sb_release(work, by_ratio);
    sb_release(work, job_of);
    return !sb_failed(work);
}

void sb_close_orders_knapsacks(SbKnapsacks *sacks) {
    SB_RELEASE_ALL(sacks->work, sacks->weight, sacks->first_item, sacks->items, sacks->gain,
                   sacks->took);
}

static double reward_of(const SbKnapsacks *sacks, const double *rewards, int32_t job) {
    double most = sacks->weight[job] * sacks->loads;
    double reward = sb_multiplier(rewards[job]);
    return reward < most ? reward : most;
}

/* Sets the loads at which each item can end with a gain. Returns how many that makes in all. */
static size_t bound_loads(SbKnapsacks *sacks, int32_t machine, const double *rewards,
                          int32_t *top) {
    size_t decisions = 0;
    *top = 0;
    for (int64_t k = sacks->first_item[machine]; k < sacks->first_item[machine + 1]; k++) {
        SbKnapsackItem *item = &sacks->items[k];
        int32_t paying = (int32_t)(reward_of(sacks, rewards, item->job) / sacks->weight[item->job]);
        item->low = item->time;
        item->high = paying < *top + item->time ? paying : *top + item->time;
        if (item->high >= item->low) {
            decisions += (size_t)(item->high - item->low + 1);
            *top = item->high > *top ? item->high : *top;
        }
    }
    return decisions;
}

/* Fills gain[load], the most that jobs of exactly this load gain. */
SB_VECTORISED static void pack(SbKnapsacks *sacks, int32_t machine, const double *rewards,
                               bool remembers) {
    double *gain = sacks->gain;
    unsigned char *took = sacks->took;
    for (int64_t k = sacks->first_item[machine]; k < sacks->first_item[machine + 1]; k++) {
        SbKnapsackItem item = sacks->items[k];
        double reward = reward_of(sacks, rewards, item.job);
        double weight = sacks->weight[item.job];
        for (int32_t load = item.high; load >= item.low; load--) {
            double with = gain[load - item.time] + (reward - weight * load);
            took[load - item.low] = with > gain[load];
            gain[load] = with > gain[load] ? with : gain[load];
        }
        int32_t tried = item.high >= item.low ? item.high - item.low + 1 : 0;
        took += remembers ? tried : 0;
        int64_t looks = (int64_t)(sacks->steps / STEPS_BETWEEN_LOOKS);
        sacks->steps += 15 + tried;
        if ((int64_t)(sacks->steps / STEPS_BETWEEN_LOOKS) > looks && sb_must_stop(sacks->work)) {
            return;
        }
    }
}

static void count_takers(const SbKnapsacks *sacks, int32_t machine, size_t decisions, int32_t load,
                         double *takers) {
    for (int64_t k = sacks->first_item[machine + 1] - 1; k >= sacks->first_item[machine]; k--) {
        const SbKnapsackItem *item = &sacks->items[k];
        decisions -= item->high >= item->low ? (size_t)(item->high - item->low + 1) : 0;
        if (load >= item->low && load <= item->high && sacks->took[decisions + load - item->low]) {
            takers[item->job]++;
            load -= item->time;
        }
    }
}

static double machine_gain(SbKnapsacks *sacks, int32_t machine, const double *rewards,
                           double *takers) {
    int32_t top = 0;
    size_t decisions = bound_loads(sacks, machine, rewards, &top);
    size_t needed = (takers != NULL ? decisions : 0) + (size_t)top + 1;
    if (needed > sacks->took_capacity) {
        sb_release(sacks->work, sacks->took);
        sacks->took_capacity = needed + needed / 4;
        sacks->took = SB_NEW(sacks->work, unsigned char, sacks->took_capacity);
    }
    if (sacks->took == NULL) {
        return 0;
    }
    for (int32_t load = 0; load <= top; load++) {
        sacks->gain[load] = load == 0 ? 0 : -INFINITY;
    }
    pack(sacks, machine, rewards, takers != NULL);
    int32_t best = 0;
    for (int32_t load = 1; load <= top; load++) {
        best = sacks->gain[load] > sacks->gain[best] ? load : best;
    }
    if (takers != NULL && !sb_failed(sacks->work)) {
        count_takers(sacks, machine, decisions, best, takers);
    }
    return sacks->gain[best];
}

double sb_orders_knapsack_bound(SbKnapsacks *sacks, const double *rewards, double *takers) {
    const SbInstance *instance = sacks->book->instance;
    long double offered = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        offered += reward_of(sacks, rewards, job);
        if (takers != NULL) {
            takers[job] = 0;
        }
    }
    long double gained = 0;
    for (int32_t machine = 0; machine < instance->machine_count && !sb_failed(sacks->work);
         machine++) {
        gained += machine_gain(sacks, machine, rewards, takers);
    }
    return sb_failed(sacks->work)
               ? 0
               : sb_orders_safe_difference(offered, gained, 4 * (double)sacks->book->member_count);
}

double sb_derive_orders_rewards(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    const SbOrderBook *book = sb_order_book(work);
    if (book == NULL) {
        return 0;
    }
    if (book->is_preemptive) {
        return sb_fail(work, SB_FAULT, "it does not hold with preemption");
    }
    if (count != 2 + (size_t)work->instance->job_count || !sb_is_grid_width(values[0]) ||
        !(values[1] >= 1 && values[1] <= SB_MAX_KNAPSACK_LOAD)) {
        return sb_fail(work, SB_FAULT, "it lacks the width, the largest load or the rewards");
    }
    SbKnapsacks sacks;
    double bound = sb_open_orders_knapsacks(work, book, values[0], (int32_t)values[1], &sacks)
                       ? sb_orders_knapsack_bound(&sacks, values + 2, NULL)
                       : 0;
    sb_close_orders_knapsacks(&sacks);
    return bound;
}
