/* A Lagrangian heuristic. Each job takes the machine that is cheapest for the end that its order
 * chose at the prices, and each machine then runs the most urgent job that is released. */
#include "orders/heuristics/heuristics.h"

/* Where time is free, this share of the processing time makes the faster machine win. */
static const double TIE_BREAK = 1e-3;

typedef struct Planner {
    const SbOrdersModel *model;
    const SbPriceGrid *prices;
    /* By job. A shared job goes by the order that ends first. */
    double *due;
    double *weight;
    double *load; /* by machine: of the jobs that are due so far */
} Planner;

static void set_due_dates(Planner *planner, const double *order_end, SbOrdersPlan *plan) {
    const SbOrdersModel *model = planner->model;
    int32_t placed = 0;
    for (int32_t job = 0; job < model->instance->job_count; job++) {
        planner->due[job] = INFINITY;
        for (int64_t k = model->first_link[job]; k < model->first_link[job + 1]; k++) {
            if (order_end[model->link_order[k]] < planner->due[job]) {
                planner->due[job] = order_end[model->link_order[k]];
                planner->weight[job] = model->weight[model->link_order[k]];
            }
        }
        if (sb_job_counts(model, job)) {
            plan->sequence[placed++] = job;
        }
    }
}

/* Prices mostly rise and then fall, so a job is cheapest at its release or just in time. */
static int64_t cheapest_pair(const Planner *planner, int32_t job) {
    const SbInstance *instance = planner->model->instance;
    double due = planner->due[job];
    int64_t chosen = instance->first_pair[job];
    double least = INFINITY;
    for (int64_t pair = chosen; pair < instance->first_pair[job + 1]; pair++) {
        int32_t machine = instance->pair_machine[pair];
        double time = instance->pair_time[pair];
        double release = instance->pair_release[pair];
        double end = sb_max(release + time, due);
        double overload = sb_max(planner->load[machine] + time - due, 0);

        double score = planner->weight[job] * (end - due + overload + TIE_BREAK * time);
        if (score < least) {
            double late = sb_price_between(planner->prices, machine, end - time, end);
            double early = sb_price_between(planner->prices, machine, release, release + time);
            score += sb_min(early, late);
            chosen = score < least ? pair : chosen;
            least = sb_min(score, least);
        }
    }
    return chosen;
}

static void choose_machines(SbWork *work, Planner *planner, SbOrdersPlan *plan) {
    const SbInstance *instance = planner->model->instance;
    for (int32_t k = 0; k < planner->model->counted_jobs && !sb_must_stop_at(work, k); k++) {
        int32_t job = plan->sequence[k];
        int64_t pair = cheapest_pair(planner, job);
        plan->on[job] = (SbPlacement){(int32_t)pair, instance->pair_machine[pair]};
        planner->load[instance->pair_machine[pair]] += instance->pair_time[pair];
    }
}

/* Single jobs go by WSPT. Those of orders go by when a trial run ends their orders. */
static void set_priorities(SbWork *work, Planner *planner, SbOrdersPlan *plan) {
    const SbOrdersModel *model = planner->model;
    if (!sb_has_real_orders(model)) {
        sb_split_order_weights(model, NULL, planner->weight);
        for (int32_t k = 0; k < model->counted_jobs; k++) {
            int32_t job = plan->sequence[k];
            planner->due[job] =
                model->instance->pair_time[plan->on[job].pair] / planner->weight[job];
        }
    } else if (sb_orders_plan_dispatch(work, model, plan)) {
        sb_orders_due_dates(model, plan->end, planner->due);
    }
    sb_orders_plan_sort(work, model, plan, planner->due);
}

bool sb_offer_priced_schedule(SbOrdersRun *run, const SbPriceGrid *prices,
                              const double *order_end) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    SbOrdersPlan *trial = &run->trial;
    int32_t jobs = model->instance->job_count;
    Planner planner = {model, prices, SB_NEW(work, double, jobs), SB_NEW(work, double, jobs),
                       SB_ZEROED(work, double, model->class_count)};
    if (!sb_failed(work)) {
        set_due_dates(&planner, order_end, trial);
        sb_orders_plan_sort(work, model, trial, planner.due);
        choose_machines(work, &planner, trial);
    }
    if (!sb_failed(work)) {
        set_priorities(work, &planner, trial);
        sb_offer_dispatched_trial(run);
    }
    SB_RELEASE(work, planner.due, planner.weight, planner.load);
    return !sb_failed(work);
}
