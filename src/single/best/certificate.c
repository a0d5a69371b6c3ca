/* Writes the plan's parts in the layout that verify/single/parts.c reads. */
#include <string.h>

#include "single/best/plan.h"

static size_t body_size(const SbPart *part) {
    return part->proof.cells > 0 ? 2 * (size_t)part->proof.cells + part->count : 0;
}

/* The plain bound is exact for a job that is alone, and for a run of such jobs too. */
static bool is_lone_job(const SbPart *part) {
    return part->count == 1 && part->proof.cells == 0 && part->proof.width == 0;
}

/* With `values` NULL, only counts them. */
static size_t write_parts(const SbPlan *plan, double *values) {
    size_t count = 0;
    for (const SbPart *part = plan->part; part < plan->part + plan->parts; part++) {
        int32_t jobs = part->count;
        for (; is_lone_job(part) && is_lone_job(part + 1); part++) {
            jobs++;
        }
        if (jobs > 0 && values != NULL) {
            double *head = values + count;
            head[SB_PART_JOBS] = jobs;
            head[SB_PART_CELLS] = part->proof.cells;
            head[SB_PART_WIDTH] = part->proof.width;
            head[SB_PART_CUTOFF] = part->proof.cutoff;
            if (part->proof.body != NULL) {
                memcpy(head + SB_PART_HEAD, part->proof.body, body_size(part) * sizeof *head);
            }
        }
        count += jobs > 0 ? SB_PART_HEAD + body_size(part) : 0;
    }
    return count;
}

void sb_plan_report_bound(SbWork *work, const SbPlan *plan, long double fixed_cost,
                          SbResult *result) {
    if (plan->parts == 0) {
        return;
    }
    SbSum sum = {sb_group_proved(&plan->all, fixed_cost), 0};
    bool searches = false;
    bool has_prices = false;
    for (const SbPart *part = plan->part; part < plan->part + plan->parts; part++) {
        sb_sum_add(&sum, part->bound);
        searches = searches || part->proof.width > 0;
        has_prices = has_prices || part->proof.cells > 0;
    }
    double bound = sb_sum_rounded_down(&sum);
    if (bound <= result->lower_bound * (1 + (plan->all.is_whole ? 0 : 4 * plan->all.error))) {
        return;
    }
    size_t count = write_parts(plan, NULL);
    double *values = SB_NEW(work, double, count);
    if (values != NULL) {
        write_parts(plan, values);
        result->lower_bound = bound;
        result->certificate = (SbCertificate){has_prices && !searches ? SB_SINGLE_PRICES_PROOF
                                                                      : SB_SINGLE_SEARCH_PROOF,
                                              values, count};
    }
}
