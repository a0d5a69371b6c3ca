#include "orders/run.h"

#include <string.h>

SbOrdersRun sb_orders_run(SbWork *work, const SbOrdersModel *model) {
    return (SbOrdersRun){.work = work,
                         .model = model,
                         .incumbent = sb_incumbent(work),
                         .best = sb_orders_plan_new(work, model),
                         .trial = sb_orders_plan_new(work, model)};
}

void sb_offer_trial(SbOrdersRun *run) {
    if (!sb_failed(run->work) && sb_orders_plan_time(run->work, run->model, &run->trial, NULL) &&
        run->trial.cost < run->best.cost) {
        SbOrdersPlan beaten = run->best;
        run->best = run->trial;
        run->trial = beaten;
        sb_incumbent_offer_cost(&run->incumbent, run->best.cost);
    }
}

void sb_offer_dispatched_trial(SbOrdersRun *run) {
    const SbOrdersModel *model = run->model;
    bool is_reordered = model->has_release_dates && !model->is_preemptive;
    if ((is_reordered || model->class_size > 1) &&
        sb_orders_plan_dispatch(run->work, model, &run->trial) && is_reordered) {
        sb_orders_plan_sort(run->work, model, &run->trial, run->trial.end);
    }
    sb_offer_trial(run);
}

void sb_offer_pieces(SbOrdersRun *run, SbPieceList list) {
    double *end = run->trial.end;
    memset(end, 0, (size_t)run->model->instance->job_count * sizeof *end);
    for (size_t k = 0; k < list.count; k++) {
        end[list.pieces[k].job] = fmax(end[list.pieces[k].job], list.pieces[k].end);
    }
    bool is_kept = sb_incumbent_offer_cost(&run->incumbent, sb_orders_cost(run->model, end));
    sb_release(run->work, is_kept ? run->pieces.pieces : list.pieces);
    run->pieces = is_kept ? list : run->pieces;
}

double sb_orders_mean_time(const SbOrdersRun *run) {
    const SbOrdersModel *model = run->model;
    double time = 0;
    for (int32_t job = 0; job < model->instance->job_count; job++) {
        if (sb_job_counts(model, job)) {
            time += model->instance->pair_time[run->best.on[job].pair] / model->counted_jobs;
        }
    }
    return time;
}

double sb_orders_pass_units(const SbOrdersModel *model) {
    /* Beyond the caches, each visit to a job waits for memory. */
    double per_job = model->counted_jobs < 50000 ? 100 : 300;
    return 300 + per_job * (0.9 * model->counted_jobs + 0.1 * (double)model->member_count) +
           5 * (double)model->counted_pairs + 5.0 * model->instance->machine_count;
}
