/* The certificates of `best`: the jobs are cut into groups by release date, and each group's part
 * proves its bound by a priority rule, by prices, or by the exact search. */

#include "verify/single/proofs.h"

/* Keeps every product of two values finite. */
static const double LARGEST_VALUE = 1e100;
/* Keeps twice a count of cells, or a width, within 32 bits. */
static const double LARGEST_COUNT = 1 << 28;

static bool is_count(double value, double low, double high) {
    return value >= low && value <= high && value == floor(value);
}

static bool prices_are_sound(const SbPrices *prices, const SbGroup *group) {
    for (int32_t cell = 0; cell < prices->cells; cell++) {
        if (!(prices->edge[cell] < prices->edge[cell + 1])) {
            return false;
        }
    }
    return prices->edge[0] <= group->job->release && prices->price[prices->cells - 1] == 0;
}

static double checked_bound(SbWork *work, const SbPart *part) {
    const SbGroup *group = part->group;
    if (part->prices == NULL) {
        return sb_group_plain_bound(work, group);
    }
    SbSubproblem pricing;
    SbSum values = {0};
    sb_subproblem_open(work, &pricing, part->prices, group->is_preemptive);
    for (int32_t k = 0; k < group->count && !sb_must_stop(work); k++) {
        sb_sum_add(&values, sb_subproblem_solve(&pricing, &group->job[k], part->cap[k], NULL).cost);
    }
    SB_RELEASE(work, pricing.least, pricing.scratch);
    return sb_lagrangian_bound(&pricing, group, values.total);
}

SbPart sb_read_part(SbWork *work, const SbGroup *group, const double *head, SbPrices *prices) {
    SbPart part = {group, NULL, NULL, head[SB_PART_CUTOFF], (int32_t)head[SB_PART_WIDTH]};
    size_t cells = (size_t)head[SB_PART_CELLS];
    double *edge = cells > 0 ? SB_NEW(work, double, cells + 1) : NULL;
    *prices = (SbPrices){(int32_t)cells, edge, head + SB_PART_HEAD + cells};
    if (edge != NULL) {
        memcpy(edge, head + SB_PART_HEAD, cells * sizeof *edge);
        edge[cells] = INFINITY;
        part.prices = prices;
        part.cap = prices->price + cells;
    }
    return part;
}

static double part_bound(SbWork *work, const SbGroup *group, const double *head,
                         double (*bound_of)(SbWork *work, const SbPart *part)) {
    SbPrices prices;
    SbPart part = sb_read_part(work, group, head, &prices);
    if (part.prices != NULL && !prices_are_sound(&prices, group)) {
        sb_fail(work, SB_FAULT, "its cells must rise from the first release date to a free one");
    }
    double bound = sb_failed(work) ? 0 : bound_of(work, &part);
    sb_release(work, prices.edge);
    return bound;
}

double sb_derive_parts(SbWork *work, const double *values, size_t count, bool allows_prices,
                       double (*replay)(SbWork *work, const SbPart *part)) {
    if (!sb_single_proof_fits(work, count, count)) {
        return 0;
    }
    for (size_t k = 0; k < count; k++) {
        if (!(values[k] >= 0 && values[k] <= LARGEST_VALUE)) {
            return sb_fail(work, SB_FAULT, "value %zu is %g, outside 0 .. %g", k, values[k],
                           LARGEST_VALUE);
        }
    }
    SbGroup all = sb_whole_group(work, false, NULL);
    SbSum bound = {sb_group_proved_cost(&all, all.instant_cost), 0};
    int32_t first = 0;
    for (size_t at = 0; at < count && !sb_failed(work); at += sb_part_size(values + at)) {
        const double *head = values + at;
        if (count - at < SB_PART_HEAD || !is_count(head[SB_PART_JOBS], 1, all.count - first) ||
            !is_count(head[SB_PART_CELLS], 0, allows_prices ? LARGEST_COUNT : 0) ||
            !is_count(head[SB_PART_WIDTH], 0, replay != NULL ? LARGEST_COUNT : 0) ||
            sb_part_size(head) > count - at) {
            return sb_fail(work, SB_FAULT, "the part at value %zu has impossible counts", at);
        }
        SbGroup group = sb_subgroup(all, first, (int32_t)head[SB_PART_JOBS]);
        bool searches = replay != NULL && head[SB_PART_WIDTH] > 0;
        sb_sum_add(&bound, part_bound(work, &group, head, searches ? replay : checked_bound));
        first += group.count;
    }
    return sb_sum_rounded_down(&bound);
}
