/* Chooses the annealing search that suits the instance. */
#include "orders/heuristics/annealer.h"
#include "orders/heuristics/heuristics.h"

/* On long sequences, moves of single jobs gain less than the orders' ranking. */
enum { LONG_SEQUENCE = 100 };
static const double RANKING_SHARES[] = {0.1, 0.6};

/* A move within explicit sequences takes time in proportion to the jobs on a machine. */
static bool is_worth_annealing(const SbOrdersModel *model, double units) {
    bool has_sequences =
        model->has_release_dates || (sb_has_real_orders(model) && !sb_suits_permutation(model));
    return units >= 4 * sb_orders_pass_units(model) &&
           (!has_sequences || units >= 0.3 * model->counted_jobs * sb_sequence_length(model));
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
        if (sb_has_shared_jobs(model) && !model->has_release_dates) {
            SbEffort part =
                sb_effort_part(effort, RANKING_SHARES[sb_sequence_length(model) > LONG_SEQUENCE]);
            sb_anneal_orders_ranking(own, &part);
            sb_effort_join(own->work, effort, &part);
        }
        sb_anneal_orders_sequences(own, effort);
    }
}
