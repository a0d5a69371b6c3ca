/* The papers' algorithms as a start for `best`. They take every pair listed, so on identical
 * machines their schedule and prices are translated back. */
#include <string.h>

#include "orders/papers/greedy_lp.h"
#include "presolve/presolve.h"

/* The bound is concave and symmetric in the machines' prices, so their mean proves no less. */
static void offer_mean_prices(SbOrdersRun *run, SbCertificate listed) {
    const SbOrdersModel *model = run->model;
    size_t head = 1 + (sb_has_real_orders(model) ? (size_t)model->member_count : 0);
    double *values = SB_ZEROED(run->work, double, listed.count);
    if (values == NULL) {
        return;
    }
    memcpy(values, listed.values, head * sizeof *values);
    const double *price = listed.values + head + model->class_size;
    for (const double *priced = listed.values + head;
         priced < listed.values + head + model->class_size; priced++) {
        values[head] = fmax(values[head], *priced);
        for (size_t k = 0; k < (size_t)*priced; k++) {
            values[head + 1 + k] += *price++ / model->class_size;
        }
    }
    SbCertificate mean = {SB_ORDERS_INTERVALS SB_BY_CLASS, values, head + 1 + (size_t)values[head]};
    sb_incumbent_offer_bound(
        &run->incumbent, sb_derive_orders_intervals(run->work, model, values, mean.count), mean);
    sb_release(run->work, values);
}

void sb_offer_greedy_lp(SbOrdersRun *run, SbResult *result) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    SbUnits units = work->units;
    SbResult paper = {0};
    SbPieceList pieces = {0};
    bool is_listed = sb_presolve(work, model->instance, &units, (SbForm){0});
    work->units = units;
    bool is_solved =
        is_listed && (model->is_preemptive ? sb_greedy_preemptive_lp_pieces(work, &pieces, &paper)
                                           : sb_greedy_lp_plan(work, &run->trial, &paper));
    work->instance = model->instance;
    if (!is_solved) {
        return;
    }
    for (int32_t job = 0; model->class_size > 1 && job < model->instance->job_count; job++) {
        run->trial.on[job].pair = job;
    }
    if (model->is_preemptive) {
        sb_offer_pieces(run, pieces);
    } else {
        sb_offer_trial(run);
    }
    if (model->class_size > 1 && paper.certificate.kind != NULL) {
        offer_mean_prices(run, paper.certificate);
    } else {
        sb_incumbent_offer_bound(&run->incumbent, paper.lower_bound, paper.certificate);
    }
    if (!sb_failed(work)) {
        result->relaxation = paper.relaxation;
        result->guarantee = paper.guarantee;
    }
}
