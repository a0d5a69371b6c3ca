/* GREEDY-LP for R | r_ij | sum w_L C_L (Correa, Skutella and Verschae 2009, section 4).
 *
 * Solve [HSSW], drop each job's parts that lie later than beta times its due date, round the rest
 * by Shmoys and Tardos with each machine and interval as a machine, and run each machine's jobs
 * interval by interval. Beyond the LP it takes one matching on a graph of O(n + m q) edges. */
#include "orders/papers/greedy_lp.h"

#include "rounding/shmoys_tardos.h"

static double guarantee(const SbOrderBook *book, double alpha, double beta) {
    /* A machine may idle until the end of interval l, and then has all of intervals 1 .. l to run.
     * Up to alpha = 2 the slack in the theorem's geometric series pays for that. */
    double idling = book->has_release_dates && alpha > 2 ? 1 : 0;
    return beta * alpha * (beta / (beta - 1) + alpha / (alpha - 1) + idling);
}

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
            plan->pair[job] = parts[chosen[job]].pair;
            plan->sequence[placed++] = job;
            interval[job] = parts[chosen[job]].interval;
        }
    }
    SB_RELEASE_ALL(work, parts, shares, chosen);
    return true;
}

bool sb_greedy_lp_plan(SbWork *work, double alpha, double beta, SbOrdersPlan *plan,
                       SbResult *result) {
    const SbOrderBook *book = sb_order_book(work);
    const SbOrdersRelaxation *relaxation = sb_orders_relaxation(work, alpha);
    double *interval = SB_NEW(work, double, work->instance->job_count);
    /* The paper leaves the order within an interval open: we go by due date. */
    if (sb_failed(work) || !round_parts(work, relaxation, beta, plan, interval) ||
        !sb_orders_plan_sort(work, book, plan, relaxation->due) ||
        !sb_orders_plan_sort(work, book, plan, interval)) {
        return false;
    }
    sb_release(work, interval);
    sb_report_relaxation(work, relaxation, result);
    result->guarantee = guarantee(book, alpha, beta);
    return true;
}

void sb_solve_greedy_lp(SbWork *work, const double *values, SbResult *result) {
    const SbOrderBook *book = sb_order_book(work);
    if (book == NULL) {
        return;
    }
    SbOrdersPlan plan = sb_orders_plan_new(work, book);
    SbPieceList list = {0};
    if (sb_greedy_lp_plan(work, values[0], values[1], &plan, result) &&
        sb_orders_plan_time(work, book, &plan, &list)) {
        sb_orders_deliver(work, book, &list, result);
    }
}
