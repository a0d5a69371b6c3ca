/* Each node takes some steps of the volume algorithm from its parent's prices, and branches at the
 * mean end of the order whose weighted end varies most among the last steps. */
#include "orders/bounds/end_search.h"

#include <assert.h>
#include <string.h>

#include "exact/tree.h"
#include "orders/bounds/price_grids.h"
#include "orders/rounds.h"
#include "verify/orders/order_ends.h"

enum { MOST_ORDERS = 16, MOST_CELLS = 1024, LEAST_NODES = 4 };
static const double ROOT_STEPS = 600; /* of the volume algorithm */
static const double NODE_STEPS = 120;
static const double PRICES_A_JOB = 12;  /* on a machine */
static const double SPARE_TIME = 1.1;   /* of the grid, after the best schedule */
static const double AIM = 1.01;         /* of a step, as a multiple of the bound */
static const double LEAST_BLEND = 0.02; /* of a step's ends in their mean */
static const double PREFIX_STEPS = 2e7; /* every step of a node walks all prefixes */
static const double ROUNDS = 20;        /* are about as long as all before them */
static const double LAST_STEP = 0.01;   /* seconds before the deadline, where a step would fail */

/* The first step is short, since a node starts near its best prices. */
static const SbVolumeRules NODE_RULES = {.first_step = 0.06,
                                         .growth = 1.15,
                                         .overshoot = 0.8,
                                         .least_blend = 0.02,
                                         .most_blend = 0.2,
                                         .patience = 12};

struct SbEndSearch {
    SbOrdersRun *run;
    double *head; /* of the certificate, and then the root's first prices */
    SbTree tree;
    int tasks;
    double spent;

    /* Each member's own. */
    SbEndRelaxation relaxation;
    double *usage;
    double *values; /* of a node */
};

/* Of the cell of each order's end. */
typedef struct Moments {
    double mean[SB_MAX_LEVELS];
    double square[SB_MAX_LEVELS];
} Moments;

static size_t head_size(const SbOrdersModel *model) {
    return SB_ENDS_HEAD + (size_t)model->class_count;
}

static double node_units(const SbOrdersModel *model) {
    return NODE_STEPS * sb_price_step_units(model, MOST_CELLS / 2.0, false);
}

double sb_end_search_units(const SbOrdersModel *model) {
    return sb_suits_order_ends(model) && sb_has_real_orders(model) &&
                   model->order_count <= MOST_ORDERS
               ? (ROOT_STEPS / NODE_STEPS + LEAST_NODES) * node_units(model)
               : INFINITY;
}

static void choose_grid(const SbOrdersRun *run, double *head) {
    const SbOrdersModel *model = run->model;
    double horizon = 0;
    for (int32_t order = 0; order < model->order_count; order++) {
        horizon = sb_max(SPARE_TIME * sb_order_end(model, order, run->best.end), horizon);
    }
    double width = sb_max(sb_grid_width(horizon, MOST_CELLS), model->has_whole_times ? 1 : 0);
    double group = ceil(horizon / width / PRICES_A_JOB / sb_sequence_length(model));
    head[SB_ENDS_CUTOFF] = run->incumbent.cost;
    head[SB_ENDS_WIDTH] = width;
    head[SB_ENDS_CELLS] = group * ceil(horizon / width / group);
    head[SB_ENDS_GROUP] = group;
}

/* Each group gets the price that the certificate has at its middle. */
static void take_prices(const SbEndSearch *search, const double *old, double *prices) {
    const double *head = search->head;
    size_t groups = (size_t)(head[SB_ENDS_CELLS] / head[SB_ENDS_GROUP]);
    for (size_t k = 0; k < search->relaxation.price_count; k++) {
        double ratio = head[SB_ENDS_WIDTH] / old[0];
        double cell = floor(((double)(k % groups) + 0.5) * head[SB_ENDS_GROUP] * ratio);
        size_t machine = k / groups;
        prices[k] = cell < old[1] ? ratio * old[3 + machine * (size_t)old[1] + (size_t)cell] : 0;
    }
}

SbEndSearch *sb_open_end_search(SbOrdersRun *run, SbEffort *effort) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    assert(sb_suits_order_ends(model));
    size_t room = (size_t)model->class_count * (2 * MOST_CELLS + 1);
    SbEndSearch own = {.run = run,
                       .head = SB_ZEROED(work, double, head_size(model) + room),
                       .tree = {.work = work},
                       .usage = SB_NEW(work, double, room),
                       .values = SB_NEW(work, double, SB_END_BRANCH_VALUES + room)};
    SbEndSearch *search = SB_NEW(work, SbEndSearch, 1);
    if (sb_failed(work) || !sb_balance_machines(work, model, own.head + SB_ENDS_HEAD)) {
        return NULL;
    }
    choose_grid(run, own.head);
    bool is_open = sb_is_grid_width(own.head[SB_ENDS_WIDTH]) &&
                   sb_open_end_relaxation(work, model, own.head, PREFIX_STEPS, &own.relaxation);
    effort->spent += own.relaxation.prefixes.steps;
    if (!is_open) {
        return NULL;
    }
    *search = own;
    search->relaxation.subproblem.costs.grid =
        &search->relaxation.subproblem.grid; /* it has moved */
    take_prices(search, run->incumbent.certificate.values, search->head + head_size(model));
    return search;
}

/* The subgradient, from the shortest path of the last bound. Sets each order's cell there. */
static void find_demand(SbEndSearch *search, int32_t *cells, double *gradient) {
    const SbEndRelaxation *relaxation = &search->relaxation;
    const SbPriceGrid *grid = &relaxation->subproblem.grid;
    const SbOrdersModel *model = search->run->model;
    const SbPrefix *at = relaxation->prefixes.at;
    memset(search->usage, 0, (size_t)sb_price_row(grid, model->class_count) * sizeof(double));
    for (int32_t place = relaxation->prefixes.count - 1; place > 0;
         place = relaxation->tail[place]) {
        int32_t order = sb_completed_order(&at[relaxation->tail[place]], &at[place]);
        const double *cost = sb_end_costs_of(relaxation, order);
        int32_t cell = sb_cell_of_end(grid, at[place].makespan);
        while (cost[cell + 1] == cost[cell]) {
            cell++;
        }
        cells[order] = cell;
        for (int64_t k = model->first_member[order];
             k < model->first_member[order + 1] && cell < grid->cells; k++) {
            SbJobCosts costs = relaxation->subproblem.costs;
            costs.cost = relaxation->job_cost + k * grid->cells;
            sb_use_cheapest_place(&costs, model->member_job[k], cell, 1, search->usage);
        }
    }
    for (int32_t machine = 0; machine < model->class_count; machine++) {
        const double *usage = search->usage + sb_price_row(grid, machine);
        for (int32_t cell = 0; cell < grid->cells; gradient++) {
            *gradient = -model->class_size * relaxation->group;
            for (int32_t end = cell + relaxation->group; cell < end; cell++) {
                *gradient += usage[cell];
            }
        }
    }
}

/* Returns whether some order's end varies. */
static bool choose_branch(const SbOrdersModel *model, const Moments *ends,
                          const SbEndRanges *ranges, double *branch) {
    double most = 0;
    branch[SB_BRANCHED_ORDER] = branch[SB_BRANCHED_CELL] = 0;
    for (int32_t order = 0; order < model->order_count; order++) {
        double variance = ends->square[order] - ends->mean[order] * ends->mean[order];
        double score = model->weight[order] * model->weight[order] * (variance - 1e-6);
        if (score > most && ranges->first[order] < ranges->last[order]) {
            most = score;
            branch[SB_BRANCHED_ORDER] = order;
            branch[SB_BRANCHED_CELL] = sb_max(
                sb_min(floor(ends->mean[order]), ranges->last[order] - 1), ranges->first[order]);
        }
    }
    return most > 0;
}

/* Adds it to the tree, unless the run fails. */
static void solve_node(SbEndSearch *search, int32_t parent, const SbEndRanges *ranges,
                       const double *prices, SbEffort *effort) {
    SbEndRelaxation *relaxation = &search->relaxation;
    SbWork *work = search->run->work;
    double cutoff = search->run->incumbent.cost;
    SbVolume volume = sb_volume_new(work, relaxation->price_count, NODE_RULES);
    SbEffort own = {.allowed = INFINITY, .deadline = work->deadline - LAST_STEP};
    Moments ends = {{0}, {0}};
    if (!sb_failed(work)) {
        memcpy(volume.trial, prices, volume.count * sizeof *prices);
    }
    for (int step = 0; step < (parent < 0 ? ROOT_STEPS : NODE_STEPS) && volume.value < cutoff &&
                       !sb_failed(work) && !own.is_over;
         step++) {
        relaxation->subproblem.costs.steps = 0;
        double bound = sb_end_bound(relaxation, ranges, volume.trial);
        int32_t cells[SB_MAX_LEVELS] = {0};
        if (bound < cutoff && !sb_failed(work)) {
            find_demand(search, cells, volume.gradient);
        }
        sb_volume_step(&volume, sb_min(bound, cutoff),
                       sb_min(AIM * sb_max(bound, volume.value), cutoff));
        double blend = sb_max(1.0 / (step + 1), LEAST_BLEND);
        for (int32_t order = 0; order < search->run->model->order_count; order++) {
            ends.mean[order] += blend * (cells[order] - ends.mean[order]);
            ends.square[order] += blend * (cells[order] * cells[order] - ends.square[order]);
        }
        sb_spend(work, &own, relaxation->subproblem.costs.steps + 30.0 * (double)volume.count);
    }
    if (!sb_failed(work)) {
        bool can_branch = choose_branch(search->run->model, &ends, ranges, search->values);
        memcpy(search->values + SB_END_BRANCH_VALUES, volume.centre, volume.count * sizeof *prices);
        sb_tree_add(&search->tree, parent, volume.value, can_branch,
                    (SbNodeValues){search->values, SB_END_BRANCH_VALUES + volume.count});
    }
    sb_volume_free(work, &volume);
    sb_spend(work, effort, own.spent);
}

static double expand(void *context, int32_t node, SbEffort *effort) {
    SbEndSearch *search = context;
    const SbTree *tree = &search->tree;
    for (int side = 0; side < 2 && !sb_failed(tree->work); side++) {
        SbEndRanges ranges = sb_all_end_ranges(&search->relaxation);
        sb_split_end_ranges(&ranges, sb_node_values(tree, node).values, side);
        for (int32_t own = node; own > 0; own = tree->nodes[own].parent) {
            sb_split_end_ranges(&ranges, sb_node_values(tree, tree->nodes[own].parent).values,
                                (own + 1) % 2);
        }
        solve_node(search, node, &ranges, sb_node_values(tree, node).values + SB_END_BRANCH_VALUES,
                   effort);
    }
    return search->run->incumbent.cost;
}

static void run_task(void *context, SbOrdersRun *own, int task, SbEffort *effort,
                     SbMessage *message) {
    SbEndSearch *search = context;
    SbTree *tree = &search->tree;
    if (tree->node_count > 0) {
        sb_tree_grow(tree, task, search->tasks, own->incumbent.cost, expand, search, effort,
                     message);
        return;
    }
    SbEndRanges ranges = sb_all_end_ranges(&search->relaxation);
    solve_node(search, -1, &ranges, search->head + head_size(own->model), effort);
    if (tree->node_count > 0) {
        sb_message_write(own->work, message, tree->nodes, sizeof *tree->nodes);
        sb_message_write(own->work, message, tree->values, tree->value_count * sizeof(double));
    }
    sb_tree_free(tree);
}

static void merge_task(void *context, int task, SbMessage *message) {
    (void)task;
    SbTree *tree = &((SbEndSearch *)context)->tree;
    if (tree->node_count > 0) {
        sb_tree_merge(tree, message);
        return;
    }
    const SbTreeNode *root = sb_message_read(message, sizeof *root);
    size_t count = (size_t)root->count;
    sb_tree_add(tree, -1, root->bound, root->can_branch,
                (SbNodeValues){sb_message_read(message, count * sizeof(double)), count});
}

static void offer_bound(SbEndSearch *search) {
    SbIncumbent *incumbent = &search->run->incumbent;
    SbTree *tree = &search->tree;
    size_t head = head_size(search->run->model);
    sb_tree_survey(tree, incumbent->cost);
    double bound = sb_min(tree->bound,
                          sb_prefix_bound(tree->work, sb_multiplier(search->head[SB_ENDS_CUTOFF])));
    double *values = tree->node_count > 0 && bound > incumbent->bound && !sb_failed(tree->work)
                         ? sb_incumbent_raise(incumbent, bound, SB_ORDERS_ENDS,
                                              head + sb_tree_write(tree, INFINITY, NULL))
                         : NULL;
    if (values != NULL) {
        memcpy(values, search->head, head * sizeof *values);
        sb_tree_write(tree, INFINITY, values + head);
    }
}

bool sb_search_order_ends(SbEndSearch *search, SbEffort *effort, double units) {
    SbOrdersRun *run = search->run;
    const SbTree *tree = &search->tree;
    double end = sb_effort_left(effort) - units;
    offer_bound(search);
    for (bool goes_on = true; goes_on && (tree->node_count == 0 || tree->open_count > 0);) {
        search->tasks = tree->node_count == 0 ? 1 : sb_task_count(run->work, effort);
        double least =
            (tree->node_count == 0 ? ROOT_STEPS / NODE_STEPS : 1) * node_units(run->model);
        double each =
            sb_max(sb_min(search->spent / ROUNDS / search->tasks, SB_LONGEST_TASK), least);
        double spent = effort->spent;
        goes_on = sb_run_orders_round(
            run, effort, (SbOrdersRound){search->tasks, each, run_task, merge_task, search});
        search->spent += effort->spent - spent;
        offer_bound(search);
        goes_on =
            goes_on && sb_effort_left(effort) > end && !sb_incumbent_is_final(&run->incumbent);
    }
    return tree->open_count > 0;
}
