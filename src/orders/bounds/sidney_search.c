/* Orders on one machine are jobs with precedence, so one task runs the prover of `general`. */
#include "exact/general/prover.h"
#include "orders/bounds/bounds.h"

/* The prover's attempts take a few times what it is told the search has had. */
static const double SEARCHED_SHARE = 0.2;

static void offer_hints(SbOrdersRun *run, const SbPiece *hints) {
    SbOrdersPlan *plan = &run->trial;
    sb_orders_plan_copy(run->model, &run->best, plan);
    for (int32_t job = 0; job < run->model->instance->job_count; job++) {
        plan->end[job] = hints[job].start;
    }
    if (sb_orders_plan_sort(run->work, run->model, plan, plan->end)) {
        sb_offer_trial(run);
    }
}

void sb_search_orders_blocks(SbOrdersRun *run, void **state, SbEffort *effort) {
    SbWork *work = run->work;
    const SbProver *prover = &SB_SIDNEY_PROVER;
    SbBestSchedule best = {.searched = SEARCHED_SHARE * sb_effort_left(effort)};
    *state = *state != NULL ? *state : prover->open(work, NULL);
    while (!sb_failed(work) && prover->prepare(*state, &run->incumbent, &best).tasks > 0 &&
           !effort->is_over) {
        SbMessage message = {0};
        prover->run(*state, 0, 1, effort, &message);
        const SbPiece *hints = sb_failed(work) ? NULL : prover->merge(*state, &message);
        if (hints != NULL) {
            offer_hints(run, hints);
        }
        sb_release(work, message.bytes);
    }
    /* A failure may have left it half made. */
    *state = sb_failed(work) ? NULL : *state;
}
