#include "orders/plan/priced.h"

#include <math.h>

typedef struct Planner {
    const SbOrderBook *book;
    const SbPriceGrid *prices;
    /* By job. A shared job goes by the order that ends first. */
    double *due;
    double *weight;
    double *load; /* by machine: of the jobs that are due so far */
} Planner;

static void set_due_dates(Planner *planner, const double *order_end, SbOrdersPlan *plan) {
    const SbOrderBook *book = planner->book;
    int32_t placed = 0;
    for (int32_t job = 0; job < book->instance->job_count; job++) {
        planner->due[job] = INFINITY;
        for (int64_t k = book->first_link[job]; k < book->first_link[job + 1]; k++) {
            if (order_end[book->link_order[k]] < planner->due[job]) {
                planner->due[job] = order_end[book->link_order[k]];
                planner->weight[job] = book->weight[book->link_order[k]];
            }
        }
        if (sb_job_counts(book, job)) {
            plan->sequence[placed++] = job;
        }
    }
}

/* Prices mostly rise and then fall, so a job is cheapest at its release or just in time. */
static int64_t cheapest_pair(const Planner *planner, int32_t job) {
    const SbInstance *instance = planner->book->instance;
    double due = planner->due[job];
    int64_t chosen = instance->first_pair[job];
    double least = INFINITY;
    for (int64_t pair = chosen; pair < instance->first_pair[job + 1]; pair++) {
        int32_t machine = instance->pair_machine[pair];
        double time = instance->pair_time[pair];
        double release = instance->pair_release[pair];
        double end = release + time > due ? release + time : due;
        double overload =
            planner->load[machine] + time > due ? planner->load[machine] + time - due : 0;
        /* Where time is free, the faster machine wins. */
        double score = planner->weight[job] * (end - due + overload + 1e-3 * time);
        if (score < least) {
            double late = sb_price_between(planner->prices, machine, end - time, end);
            double early = sb_price_between(planner->prices, machine, release, release + time);
            score += early < late ? early : late;
            chosen = score < least ? pair : chosen;
            least = score < least ? score : least;
        }
    }
    return chosen;
}

static void choose_machines(SbWork *work, Planner *planner, SbOrdersPlan *plan) {
    const SbInstance *instance = planner->book->instance;
    for (int32_t k = 0; k < planner->book->counted_jobs && !sb_orders_must_stop_at(work, k); k++) {
        int32_t job = plan->sequence[k];
        int64_t pair = plan->pair[job] = cheapest_pair(planner, job);
        planner->load[instance->pair_machine[pair]] += instance->pair_time[pair];
    }
}

/* Single jobs go by Smith's ratio. Those of orders go by when a trial run ends their orders. */
static void set_priorities(SbWork *work, Planner *planner, SbOrdersPlan *plan) {
    const SbOrderBook *book = planner->book;
    if (!sb_has_real_orders(book)) {
        sb_split_order_weights(book, NULL, planner->weight);
        for (int32_t k = 0; k < book->counted_jobs; k++) {
            int32_t job = plan->sequence[k];
            planner->due[job] = book->instance->pair_time[plan->pair[job]] / planner->weight[job];
        }
    } else if (sb_orders_plan_dispatch(work, book, plan, NULL)) {
        sb_orders_due_dates(book, plan->end, planner->due);
    }
    sb_orders_plan_sort(work, book, plan, planner->due);
}

bool sb_construct_priced_plan(SbWork *work, const SbOrderBook *book, const SbPriceGrid *prices,
                              const double *order_end, SbOrdersPlan *trial, SbOrdersPlan *best) {
    int32_t jobs = book->instance->job_count;
    Planner planner = {book, prices, SB_NEW(work, double, jobs), SB_NEW(work, double, jobs),
                       SB_ZEROED(work, double, book->instance->machine_count)};
    if (!sb_failed(work)) {
        set_due_dates(&planner, order_end, trial);
        sb_orders_plan_sort(work, book, trial, planner.due);
        choose_machines(work, &planner, trial);
    }
    if (!sb_failed(work)) {
        set_priorities(work, &planner, trial);
        sb_orders_plan_offer_dispatched(work, book, trial, best);
    }
    SB_RELEASE_ALL(work, planner.due, planner.weight, planner.load);
    return !sb_failed(work);
}
