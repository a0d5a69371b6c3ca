/* GREEDY-LP for R | r_ij | sum w_L C_L (Correa, Skutella and Verschae 2009, section 4).
 *
 * Solve [HSSW], drop each job's parts that lie later than beta times its due date, round the rest
 * by Shmoys and Tardos with each machine and interval as a machine, and run each machine's jobs
 * interval by interval. Beyond the LP it takes one matching on a graph of O(n + m q) edges. */
#include "orders/papers/greedy_lp.h"

#include "orders/algorithms.h"
#include "rounding/shmoys_tardos.h"

/* Sets each job's pair, and interval[job] to its interval. */
static bool round_parts(SbWork *work, const SbOrdersRelaxation *relaxation, double beta,
                        SbOrdersPlan *plan, double *interval) {
    const SbInstance *instance = work->instance;
    size_t count = 0;
    SbJobPart *parts = sb_filter_parts(work, relaxation, beta, &count);
    SbShare *shares = SB_NEW(work, SbShare, count);
    int64_t *chosen = SB_NEW(work, int64_t, instance->job_count);
    if (sb_failed(work)) {
        return false;
    }
    for (size_t k = 0; k < count; k++) {
        int64_t machine = instance->pair_machine[parts[k].pair];
        shares[k] = (SbShare){.job = parts[k].job,
                              .machine = machine * relaxation->intervals.count + parts[k].interval,
                              .fraction = parts[k].fraction,
                              .time = instance->pair_time[parts[k].pair]};
    }
    if (!sb_shmoys_tardos(work, shares, count, instance->job_count, chosen)) {
        return false;
    }
    int32_t placed = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (chosen[job] >= 0) {
            int64_t pair = parts[chosen[job]].pair;
            plan->on[job] = (SbPlacement){(int32_t)pair, instance->pair_machine[pair]};
            plan->sequence[placed++] = job;
            interval[job] = parts[chosen[job]].interval;
        }
    }
    SB_RELEASE(work, parts, shares, chosen);
    return true;
}

bool sb_greedy_lp_plan(SbWork *work, SbOrdersPlan *plan, SbResult *result) {
    SbPaperParameters paper = sb_paper_parameters(work);
    const SbOrdersModel *model = sb_orders_model(work);
    const SbOrdersRelaxation *relaxation = sb_orders_relaxation(work, paper.growth);
    double *interval = SB_NEW(work, double, work->instance->job_count);
    /* The paper leaves the order within an interval open: we go by due date. */
    if (sb_failed(work) || !round_parts(work, relaxation, paper.beta, plan, interval) ||
        !sb_orders_plan_sort(work, model, plan, relaxation->due) ||
        !sb_orders_plan_sort(work, model, plan, interval)) {
        return false;
    }
    sb_release(work, interval);
    sb_report_relaxation(work, relaxation, result);

    return true;
}

void sb_solve_greedy_lp(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbOrdersModel *model = sb_orders_model(work);
    if (model == NULL) {
        return;
    }
    SbOrdersPlan plan = sb_orders_plan_new(work, model);
    SbPieceList list = {0};
    if (sb_greedy_lp_plan(work, &plan, result) && sb_orders_plan_time(work, model, &plan, &list)) {
        sb_orders_deliver(work, model, &list, result);
    }
}
