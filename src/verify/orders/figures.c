/* The guarantees of Correa, Skutella and Verschae's algorithms, and the range of their LPs' values.
 */
#include <string.h>

#include "verify/orders/intervals.h"
#include "verify/proofs.h"

double sb_orders_guarantee(const SbOrdersModel *model, double growth, double beta) {
    if (model->is_preemptive) {
        return sb_preemptive_stretch(growth, beta) * beta * growth;
    }
    /* A machine may idle until the end of interval l, and then has all of intervals 1 .. l to run.
     * Up to a growth of 2 the slack in the theorem's geometric series pays for that. */
    double idling = model->has_release_dates && growth > 2 ? 1 : 0;
    return beta * growth * (beta / (beta - 1) + growth / (growth - 1) + idling);
}

SbPaperParameters sb_paper_parameters(const SbWork *work) {
    bool preempts = work->problem == SB_ORDERS_PMTN;
    if (isnan(sb_parameter(work, "beta"))) {
        return preempts ? (SbPaperParameters){1 + SB_DEFAULT_EPSILON, SB_DEFAULT_PREEMPTIVE_BETA}
                        : (SbPaperParameters){SB_DEFAULT_ALPHA, SB_DEFAULT_BETA};
    }
    return (SbPaperParameters){preempts ? 1 + sb_parameter(work, "epsilon")
                                        : sb_parameter(work, "alpha"),
                               sb_parameter(work, "beta")};
}

void sb_orders_figures(SbWork *work, double certified, SbFigures *figures) {
    const SbOrdersModel *model = sb_orders_model(work);
    if (model == NULL) {
        return;
    }
    SbPaperParameters paper = sb_paper_parameters(work);
    figures->guarantee = sb_derived(sb_orders_guarantee(model, paper.growth, paper.beta));
    /* `best` may have a better bound than the LP's. Release 0.1 kept to no range at all. */
    bool is_best = strcmp(work->request->algorithm->name, "best") == 0;
    double bound = sb_max(certified, 0);
    figures->relaxation =
        figures->stored->rules == SB_RULES_TOLERANCE
            ? sb_underived(0, INFINITY)
            : sb_underived(is_best ? 0 : bound * (1 - 2 * SB_DUALITY_GAP),
                           sb_round_bound_up(work, bound) * (1 + 2 * SB_DUALITY_GAP));
}
