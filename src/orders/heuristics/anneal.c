/* Chooses the annealing search that suits the instance. */
#include "orders/heuristics/annealer.h"
#include "orders/heuristics/heuristics.h"

/* On long sequences, moves of single jobs gain less than the orders' ranking. */
enum { LONG_SEQUENCE = 100 };
static const double RANKING_SHARE = 0.1;
static const double RANKING_SHARE_FOR_A_BEAM = 0.25;
static const double LONG_RANKING_SHARE = 0.7;
static const double BEAM_SHARE = 0.6;

/* A move within explicit sequences takes time in proportion to the jobs on a machine. */
static bool is_worth_annealing(const SbOrdersModel *model, double units) {
    bool has_sequences =
        model->has_release_dates || (sb_has_real_orders(model) && !sb_suits_permutation(model));
    return units >= 4 * sb_orders_pass_units(model) &&
           (!has_sequences || units >= 0.3 * model->counted_jobs * sb_sequence_length(model));
}

/* Without release dates, the pooled machine tells the orders' sequence. Returns whether a beam
 * along it has found the best plan. */
static bool follow_pooled_sequence(SbOrdersRun *own, SbEffort *effort) {
    const SbOrdersModel *model = own->model;
    double *end = SB_NEW(own->work, double, model->order_count);
    if (end != NULL && sb_has_shared_jobs(model)) {
        double share = sb_sequence_length(model) > LONG_SEQUENCE      ? LONG_RANKING_SHARE
                       : sb_suits_beam(model, sb_effort_left(effort)) ? RANKING_SHARE_FOR_A_BEAM
                                                                      : RANKING_SHARE;
        SbEffort part = sb_effort_part(effort, share);
        sb_anneal_orders_ranking(own, &part, end);
        sb_effort_join(own->work, effort, &part);
    }
    SbEffort part = sb_effort_part(effort, BEAM_SHARE);
    double cost = own->best.cost;
    if (!sb_failed(own->work) && sb_suits_beam(model, sb_effort_left(&part)) &&
        (sb_has_shared_jobs(model) || sb_pooled_order_ends(own->work, model, false, end))) {
        sb_search_orders_beam(own, end, &part);
        sb_effort_join(own->work, effort, &part);
    }
    sb_release(own->work, end);
    return own->best.cost < cost;
}

void sb_anneal_orders(SbOrdersRun *own, SbEffort *effort) {
    const SbOrdersModel *model = own->model;
    if (!is_worth_annealing(model, sb_effort_left(effort)) ||
        sb_incumbent_is_final(&own->incumbent)) {
        return;
    }
    if (!model->has_release_dates && !sb_has_real_orders(model)) {
        sb_anneal_orders_assignment(own, effort);
    } else if (sb_suits_permutation(model)) {
        sb_anneal_orders_permutation(own, effort);
    } else {
        bool is_polish = !model->has_release_dates && follow_pooled_sequence(own, effort);
        sb_anneal_orders_sequences(own, is_polish, effort);
    }
}
