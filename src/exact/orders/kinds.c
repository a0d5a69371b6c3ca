#include "exact/orders/exact.h"
#include "exact/replays.h"

static double replay_search(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    const SbOrdersModel *model = sb_orders_model(work);
    if (model == NULL || model->is_preemptive || !sb_suits_exact_search(model) || count != 1 ||
        !(values[0] >= 0)) {
        return sb_fail(work, SB_FAULT,
                       "it needs a cutoff, at most %d jobs (%d on one machine) and no preemption",
                       SB_MAX_BRANCHED_JOBS, SB_MAX_EXACT_JOBS);
    }
    SbExactOutcome outcome = sb_search_orders_exactly(work, model, values[0], SB_MAX_EXACT_STEPS);
    return outcome.is_complete ? outcome.bound : sb_fail(work, SB_FAULT, "the search did not end");
}

const SbProofKind SB_ORDERS_REPLAYS[] = {
    {SB_ORDERS_EXACT, SB_REPLAYED, replay_search, .takes_identical_machines = true},
    {.name = NULL}};
