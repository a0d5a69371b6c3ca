/* The steps that the two algorithms share. */
#include "orders/papers/greedy_lp.h"
#include "verify/proofs.h"

SbJobPart *sb_filter_parts(SbWork *work, const SbOrdersRelaxation *relaxation, double beta,
                           size_t *count) {
    const SbJobPart *parts = relaxation->parts;
    SbJobPart *kept = SB_NEW(work, SbJobPart, relaxation->part_count);
    *count = 0;
    for (size_t next = 0; kept != NULL && next < relaxation->part_count;) {
        int32_t job = parts[next].job;
        /* The due date is at least a mean of the job's charges. The margin keeps the least of them
         * when beta is within rounding error of 1. */
        double latest = beta * relaxation->due[job] * (1 + 1e-12);
        size_t first = *count;
        double sum = 0;
        for (; next < relaxation->part_count && parts[next].job == job; next++) {
            if (relaxation->intervals.charge[parts[next].interval] <= latest) {
                sum += parts[next].fraction;
                kept[(*count)++] = parts[next];
            }
        }
        for (size_t k = first; k < *count; k++) {
            kept[k].fraction /= sum;
        }
    }
    return kept;
}

void sb_report_relaxation(SbWork *work, const SbOrdersRelaxation *relaxation, SbResult *result) {
    SbPaperParameters paper = sb_paper_parameters(work);
    result->guarantee = sb_orders_guarantee(sb_orders_model(work), paper.growth, paper.beta);
    result->relaxation = relaxation->value;
    result->lower_bound = sb_round_bound_up(work, relaxation->bound);
    result->certificate = relaxation->certificate;
    sb_withdraw_loose_relaxation(result, relaxation->bound);
}

void sb_withdraw_loose_relaxation(SbResult *result, double least) {
    if (result->relaxation < least * (1 - SB_DUALITY_GAP) ||
        result->relaxation > result->lower_bound * (1 + SB_DUALITY_GAP)) {
        result->relaxation = result->guarantee = NAN;
        sb_remark(result, "no guarantee: the paper's LP was not solved accurately enough");
    }
}
