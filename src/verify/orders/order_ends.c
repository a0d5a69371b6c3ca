#include "verify/orders/order_ends.h"

#include <string.h>

bool sb_open_end_relaxation(SbWork *work, const SbOrdersModel *model, const double *head,
                            double most_steps, SbEndRelaxation *relaxation) {
    int64_t cells = (int64_t)head[SB_ENDS_CELLS];
    *relaxation = (SbEndRelaxation){
        .prefixes = sb_find_prefixes(work, model, head + SB_ENDS_HEAD,
                                     sb_multiplier(head[SB_ENDS_CUTOFF]), most_steps),
        .group = (int32_t)head[SB_ENDS_GROUP]};
    if (relaxation->prefixes.at == NULL) {
        return false;
    }
    relaxation->price_count = (size_t)(model->class_count * (cells / relaxation->group));
    relaxation->prices = SB_NEW(work, double, model->class_count *cells);
    relaxation->job_cost = SB_NEW(work, double, model->member_count *cells);
    relaxation->order_cost = SB_NEW(work, double, model->order_count *(cells + 2));
    relaxation->length = SB_NEW(work, double, relaxation->prefixes.count);
    relaxation->tail = SB_NEW(work, int32_t, relaxation->prefixes.count);
    SbPriceGrid shape = {.width = head[SB_ENDS_WIDTH], .cells = (int32_t)cells};
    return sb_open_price_subproblem(work, model, shape, &relaxation->subproblem);
}

SbEndRanges sb_all_end_ranges(const SbEndRelaxation *relaxation) {
    const SbPriceSubproblem *subproblem = &relaxation->subproblem;
    SbEndRanges ranges = {{0}, {0}};
    for (int32_t order = 0; order < subproblem->model->order_count; order++) {
        ranges.first[order] =
            sb_cell_of_end(&subproblem->grid, subproblem->model->order_earliest[order]);
        ranges.last[order] = subproblem->grid.cells;
    }
    return ranges;
}

void sb_split_end_ranges(SbEndRanges *ranges, const double *branch, int side) {
    int32_t order = (int32_t)branch[SB_BRANCHED_ORDER];
    double cell = branch[SB_BRANCHED_CELL];
    if (side == 0) {
        ranges->last[order] = (int32_t)sb_min(cell, ranges->last[order]);
    } else {
        ranges->first[order] = (int32_t)sb_max(cell + 1, ranges->first[order]);
    }
}

/* An order pays for ending at a cell's start, and its jobs have until the cell's end. */
static void cost_order(SbEndRelaxation *relaxation, int32_t order, int32_t first, int32_t last) {
    SbPriceSubproblem *subproblem = &relaxation->subproblem;
    const SbOrdersModel *model = subproblem->model;
    int32_t cells = subproblem->grid.cells;
    double width = subproblem->grid.width;
    double *cost = sb_end_costs_of(relaxation, order);
    /* Whole times have an optimal schedule with whole ends. */
    double tick = model->has_whole_times && width >= 1 ? 1 : 0;
    for (int32_t cell = 0; cell <= cells + 1; cell++) {
        double end = sb_max(cell > 0 ? cell * width + tick : 0, model->order_earliest[order]);
        cost[cell] = cell >= first && cell <= last ? model->weight[order] * end : INFINITY;
    }
    int32_t priced = last < cells ? last : cells - 1;
    for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
        const double *own = subproblem->costs.cost = relaxation->job_cost + k * cells;
        if (!sb_cost_job(subproblem, model->member_job[k], priced)) {
            return;
        }
        for (int32_t cell = first; cell <= priced; cell++) {
            cost[cell] += own[cell];
        }
    }
    for (int32_t cell = last; cell-- > 0;) {
        cost[cell] = sb_min(cost[cell + 1], cost[cell]);
    }
    subproblem->costs.steps += 4.0 * cells;
}

double sb_end_bound(SbEndRelaxation *relaxation, const SbEndRanges *ranges, const double *prices) {
    SbPriceSubproblem *subproblem = &relaxation->subproblem;
    const SbPrefixes *prefixes = &relaxation->prefixes;
    double *fine = relaxation->prices;
    for (size_t k = 0; k < relaxation->price_count; k++) {
        for (int32_t cell = 0; cell < relaxation->group; cell++) {
            *fine++ = prices[k];
        }
    }
    sb_set_orders_prices(subproblem, relaxation->prices);
    for (int32_t order = 0; order < subproblem->model->order_count; order++) {
        cost_order(relaxation, order, ranges->first[order], ranges->last[order]);
    }
    double *length = relaxation->length;
    for (int32_t place = 0; place < prefixes->count; place++) {
        length[place] = place == 0 ? 0 : INFINITY;
    }
    for (int32_t place = 0; place < prefixes->count && !sb_failed(subproblem->work); place++) {
        const SbPrefix *from = &prefixes->at[place];
        for (int32_t arc = from->first_arc; arc < from->first_arc + from->arc_count; arc++) {
            int32_t head = prefixes->arcs[arc];
            const SbPrefix *to = &prefixes->at[head];
            const double *cost = sb_end_costs_of(relaxation, sb_completed_order(from, to));
            double own = length[place] + cost[sb_cell_of_end(&subproblem->grid, to->makespan)];
            relaxation->tail[head] = own < length[head] ? place : relaxation->tail[head];
            length[head] = sb_min(own, length[head]);
        }
        subproblem->costs.steps += 10 + 8 * from->arc_count;
    }
    int32_t last = prefixes->count - 1;
    return sb_failed(subproblem->work) ? 0
           : prefixes->at[last].orders != prefixes->all || isinf(length[last])
               ? INFINITY
               : sb_orders_price_bound(subproblem, length[last]);
}

typedef struct Node {
    SbEndRanges ranges;
    const double *branch;
} Node;

static double enter(void *context, const void *parent, int side, SbNodeValues values, void *state) {
    SbEndRelaxation *relaxation = context;
    const SbPriceSubproblem *subproblem = &relaxation->subproblem;
    const Node *above = parent;
    Node *node = state;
    if (values.count != SB_END_BRANCH_VALUES + relaxation->price_count ||
        !sb_is_whole_in(values.values[SB_BRANCHED_ORDER], 0, subproblem->model->order_count - 1) ||
        !sb_is_whole_in(values.values[SB_BRANCHED_CELL], 0, subproblem->grid.cells)) {
        return sb_fail(subproblem->work, SB_FAULT, "a node lacks its branch or its prices");
    }
    *node = (Node){above != NULL ? above->ranges : sb_all_end_ranges(relaxation), values.values};
    if (above != NULL) {
        sb_split_end_ranges(&node->ranges, above->branch, side);
    }
    return sb_end_bound(relaxation, &node->ranges, values.values + SB_END_BRANCH_VALUES);
}

static void leave(void *context, void *state) {
    (void)context, (void)state;
}

double sb_derive_orders_ends(SbWork *work, const SbOrdersModel *model, const double *values,
                             size_t count) {
    size_t head = SB_ENDS_HEAD + (size_t)model->class_count;
    if (!sb_suits_order_ends(model) || count < head || !sb_is_grid_width(values[SB_ENDS_WIDTH]) ||
        !sb_is_count(values[SB_ENDS_CELLS], SB_MAX_CELLS) ||
        !sb_is_count(values[SB_ENDS_GROUP], SB_MAX_CELLS) ||
        fmod(values[SB_ENDS_CELLS], values[SB_ENDS_GROUP]) != 0) {
        return sb_fail(work, SB_FAULT,
                       "it needs a grid, and 1 to %d orders without shared jobs or preemption",
                       SB_MAX_LEVELS);
    }
    SbEndRelaxation relaxation;
    if (!sb_open_end_relaxation(work, model, values, SB_MAX_PREFIX_STEPS, &relaxation)) {
        return sb_fail(work, SB_FAULT, "its prefixes are too many");
    }
    return sb_tree_bound(work, &(SbTreeRules){enter, leave, &relaxation, sizeof(Node)},
                         (SbNodeValues){values + head, count - head},
                         sb_prefix_bound(work, sb_multiplier(values[SB_ENDS_CUTOFF])));
}
