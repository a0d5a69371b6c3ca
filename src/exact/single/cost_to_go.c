#include "exact/single/cost_to_go.h"

#include <float.h>

enum { MOST_VALUES = 1 << 21 }; /* in the table: 16 MB */

/* Bucket k names the last cell whose start belongs to an earlier bucket, by the very formula that
 * looks times up, so that rounding cannot mislead. */
static void index_cells(SbCostToGo *to_go) {
    const SbPrices *prices = &to_go->prices;
    double span = prices->edge[prices->cells - 1] - prices->edge[0];
    to_go->buckets_a_unit = span > 1e-100 ? to_go->buckets / span : 0;
    for (int32_t k = 0, cell = 0; k < to_go->buckets; k++) {
        while (cell + 1 < prices->cells &&
               (prices->edge[cell + 1] - prices->edge[0]) * to_go->buckets_a_unit < k) {
            cell++;
        }
        to_go->bucket[k] = cell;
    }
    to_go->bucket[to_go->buckets] = prices->cells - 1;
}

static void sum_prices(SbCostToGo *to_go) {
    const SbPrices *prices = &to_go->prices;
    SbSum after = {0};
    to_go->after[prices->cells - 1] = 0;
    to_go->highest[prices->cells - 1] = 0;
    for (int32_t cell = prices->cells - 2; cell >= 0; cell--) {
        to_go->highest[cell] = sb_max(to_go->highest[cell + 1], prices->price[cell]);
        sb_sum_add(&after, prices->price[cell] * (prices->edge[cell + 1] - prices->edge[cell]));
        to_go->after[cell] = (double)after.total;
    }
}

/* A placement that exceeds the cheapest by the whole gap cannot matter, so values stop there. */
static void value_by_row(SbCostToGo *to_go, SbSubproblem *pricing, const SbPart *part, int32_t job,
                         double cap, double *cell_cost) {
    int32_t cells = to_go->prices.cells;
    for (int32_t cell = 0; cell < cells; cell++) {
        cell_cost[cell] = cap;
    }
    double noise = sb_subproblem_solve(pricing, &part->group->job[job], cap, cell_cost).noise;
    double least = cap;
    int32_t row_cells = 1 << to_go->row_shift;
    for (int32_t cell = cells - 1; cell >= 0; cell--) {
        least = sb_min(least, cell_cost[cell]);
        if ((cell & (row_cells - 1)) == 0) {
            to_go->value[(size_t)(cell >> to_go->row_shift) * to_go->jobs + job] =
                sb_max(least - noise, 0);
        }
    }
}

static bool value_jobs(SbWork *work, SbCostToGo *to_go, SbSubproblem *pricing, const SbPart *part,
                       SbEffort *effort) {
    const SbGroup *group = part->group;
    double *cheapest = SB_NEW(work, double, group->count);
    double *cell_cost = SB_NEW(work, double, to_go->prices.cells);
    bool goes_on = !sb_failed(work);
    SbSum values = {0};
    for (int32_t job = 0; goes_on && job < group->count; job++) {
        pricing->steps = 0;
        cheapest[job] = sb_subproblem_solve(pricing, &group->job[job], part->cap[job], NULL).cost;
        sb_sum_add(&values, cheapest[job]);
        goes_on = sb_spend(work, effort, 20 * pricing->steps);
    }
    to_go->bound = sb_lagrangian_bound(pricing, group, values.total);
    double gap = sb_max(part->cutoff - (double)(values.total - pricing->total), 0);
    for (int32_t job = 0; goes_on && job < group->count; job++) {
        pricing->steps = 0;
        value_by_row(to_go, pricing, part, job, cheapest[job] + gap, cell_cost);
        goes_on = sb_spend(work, effort, 20 * pricing->steps + 5.0 * to_go->prices.cells);
    }
    double horizon = to_go->prices.edge[to_go->prices.cells - 1];
    to_go->noise = 8 * DBL_EPSILON * (group->count + 4) *
                   ((double)values.total + group->count * gap + to_go->highest[0] * horizon);
    SB_RELEASE(work, cheapest, cell_cost);
    return goes_on;
}

bool sb_cost_to_go_build(SbWork *work, SbCostToGo *to_go, const SbPart *part, SbEffort *effort) {
    static const double FREE[] = {0, INFINITY};
    const SbGroup *group = part->group;
    *to_go = (SbCostToGo){.prices = {1, FREE, FREE}, .jobs = group->count};
    if (part->prices != NULL) {
        to_go->prices = *part->prices;
    }
    int32_t cells = to_go->prices.cells;
    while ((int64_t)(cells >> to_go->row_shift) * group->count > MOST_VALUES) {
        to_go->row_shift++;
    }
    to_go->buckets = 2 * cells;
    to_go->bucket = SB_NEW(work, int32_t, to_go->buckets + 1);
    to_go->after = SB_NEW(work, double, cells);
    to_go->highest = SB_NEW(work, double, cells);
    to_go->value = SB_NEW(work, double, ((((cells - 1) >> to_go->row_shift) + 1) * group->count));
    if (sb_failed(work)) {
        return false;
    }
    index_cells(to_go);
    sum_prices(to_go);
    if (part->prices == NULL) {
        for (int32_t k = 0; k < group->count; k++) {
            to_go->value[k] = group->job[k].weight * (group->job[k].release + group->job[k].time);
        }
        to_go->noise = 4 * DBL_EPSILON * (group->count + 4) * part->cutoff;
        return true;
    }
    SbSubproblem pricing;
    bool built = sb_subproblem_open(work, &pricing, part->prices, group->is_preemptive) &&
                 value_jobs(work, to_go, &pricing, part, effort);
    SB_RELEASE(work, pricing.least, pricing.scratch);
    return built;
}
