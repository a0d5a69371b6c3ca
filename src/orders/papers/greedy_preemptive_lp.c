/* GREEDY PREEMPTIVE LP for R | r_ij, pmtn | sum w_L C_L (Correa, Skutella and Verschae 2009,
 * section 3).
 *
 * Solve [DW], drop each job's parts that lie later than beta times its due date, stretch the
 * intervals so that the rest fits, and give each interval a Lawler-Labetoulle timetable. Beyond the
 * LP it takes those timetables, which have O(n + m q) amounts between them. */
#include <math.h>

#include "orders/algorithms.h"
#include "orders/papers/greedy_lp.h"
#include "toolkit/sort.h"

/* A job with a part on a machine where it takes no time goes there whole, and so ends within that
 * part's interval. Returns the number of parts that are left. */
static size_t place_empty_jobs(SbWork *work, SbJobPart *parts, size_t count, SbPieceList *list) {
    const SbInstance *instance = work->instance;
    size_t left = 0;
    for (size_t next = 0; next < count;) {
        int32_t job = parts[next].job;
        SbPiece empty = {job, 0, INFINITY, INFINITY};
        size_t first = left;
        for (; next < count && parts[next].job == job; next++) {
            int64_t pair = parts[next].pair;
            double release = instance->pair_release[pair];
            if (instance->pair_time[pair] == 0 && release < empty.end) {
                empty = (SbPiece){job, instance->pair_machine[pair], release, release};
            }
            parts[left++] = parts[next];
        }
        if (isfinite(empty.end)) {
            sb_append_piece(work, list, empty);
            left = first;
        }
    }
    return left;
}

static void run_intervals(SbWork *work, const SbIntervals *intervals, double stretch,
                          const SbJobPart *parts, size_t count, SbPieceList *list) {
    const SbInstance *instance = work->instance;
    SbKeyed *by_interval = SB_NEW(work, SbKeyed, count);
    SbAmount *amounts = SB_NEW(work, SbAmount, count);
    for (size_t k = 0; k < count && !sb_failed(work); k++) {
        by_interval[k] = (SbKeyed){(uint64_t)parts[k].interval, (int64_t)k};
    }
    sb_sort(work, by_interval, count);
    double now = 0;
    for (size_t next = 0; next < count && !sb_must_stop(work);) {
        uint64_t interval = by_interval[next].key;
        size_t size = 0;
        for (; next < count && by_interval[next].key == interval; next++) {
            const SbJobPart *part = &parts[by_interval[next].index];
            amounts[size++] = (SbAmount){part->job, instance->pair_machine[part->pair],
                                         part->fraction * instance->pair_time[part->pair]};
        }
        double start = interval == 0 ? 0 : stretch * intervals->end[interval - 1];
        now = sb_timetable(work, amounts, size, fmax(now, start), list);
    }
    sb_release(work, by_interval);
    sb_release(work, amounts);
}

bool sb_greedy_preemptive_lp_pieces(SbWork *work, SbPieceList *list, SbResult *result) {
    SbPaperParameters paper = sb_paper_parameters(work);
    const SbOrdersRelaxation *relaxation = sb_orders_relaxation(work, paper.growth);
    size_t count = 0;
    SbJobPart *parts =
        relaxation == NULL ? NULL : sb_filter_parts(work, relaxation, paper.beta, &count);
    if (parts == NULL) {
        return false;
    }
    double stretch = sb_preemptive_stretch(paper.growth, paper.beta);
    count = place_empty_jobs(work, parts, count, list);
    run_intervals(work, &relaxation->intervals, stretch, parts, count, list);
    sb_release(work, parts);
    if (sb_failed(work)) {
        return false;
    }
    sb_report_relaxation(work, relaxation, result);

    return true;
}

void sb_solve_greedy_preemptive_lp(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbOrdersModel *model = sb_orders_model(work);
    SbPieceList list = {0};
    if (model != NULL && sb_greedy_preemptive_lp_pieces(work, &list, result)) {
        sb_orders_deliver(work, model, &list, result);
    }
}
