/* The augmented Lagrangian method (Hestenes 1969, Powell 1969) on the LP in which each job takes a
 * convex combination of placements, its columns, and no cell is overfull.
 *
 * A cell's augmented price is its price plus a penalty parameter times its excess load. In turn,
 * each job finds its cheapest placement at those prices and moves shares to it from its dearest
 * ones (pairwise Frank-Wolfe steps). After each sweep the prices move towards the augmented. Every
 * step is local in time, so the number of sweeps hardly grows with the number of jobs. */
#include "single/bounds/multipliers.h"

enum {
    SETTLING_SWEEPS = 3,       /* prices stay until the loads mean something */
    SWEEPS_AN_EVALUATION = 16, /* of the bound, which takes as long as several sweeps */
    SHIFTS_A_STEP = 2          /* each changes the prices that chose it */
};

static const double PENALTY = 1.5;   /* times the mean weight */
static const double STEP_SIZE = 0.3; /* at which prices follow the augmented ones */
/* Prices swing around the best ones, so the bound comes from a moving average. */
static const double LEAST_SMOOTHING = 0.02;

static double last_time(const SbCombination *convex, const SbColumn *column) {
    return convex->mark[column->first_mark + column->marks - 1].time;
}

/* The cells that the columns span. */
static SbWindow span_of(const SbCombination *convex) {
    SbWindow span = {.first = INT32_MAX, .last = 0, .earlier_price = INFINITY};
    for (const SbColumn *column = convex->column; column < convex->column + convex->columns;
         column++) {
        int32_t first = convex->mark[column->first_mark].cell;
        int32_t last = convex->mark[column->first_mark + column->marks - 1].cell;
        span.first = first < span.first ? first : span.first;
        span.last = last > span.last ? last : span.last;
    }
    return span;
}

/* Sets the columns' costs, and returns the least. */
static double cost_columns(const SbMultipliers *method, const SbCombination *convex,
                           const SbWindow *span, double weight, const double *price) {
    const double *edge = method->grid.edge;
    double *before = method->running_sum;
    double sum = 0;
    for (int32_t cell = span->first; cell <= span->last; cell++) {
        before[cell] = sum;
        sum += price[cell] * (edge[cell + 1] - edge[cell]);
    }
    double least = INFINITY;
    for (SbColumn *column = convex->column; column < convex->column + convex->columns; column++) {
        const SbMark *mark = convex->mark + column->first_mark;
        double paid = 0;
        for (int32_t k = 0; k < column->marks; k++) {
            int32_t cell = mark[k].cell;
            paid = before[cell] + price[cell] * (mark[k].time - edge[cell]) - paid;
        }
        column->cost = paid + weight * last_time(convex, column);
        least = sb_min(least, column->cost);
    }
    return least;
}

static void widen(const SbMultipliers *method, SbWindow *window, const SbGroupJob *job,
                  double hint) {
    SbPrices cells = {method->grid.cells, method->grid.edge, NULL};
    if (isnan(hint) && window->first > window->last) {
        hint = cells.edge[cells.cells - 1] + job->time; /* the last cell has room for anything */
    }
    if (!isnan(hint)) {
        hint = sb_max(hint, job->release + job->time);
        int32_t first = sb_cell_at(&cells, hint - job->time);
        int32_t last = sb_cell_at(&cells, hint);
        window->first = first < window->first ? first : window->first;
        window->last = last > window->last ? last : window->last;
    }
    if (!method->group->is_preemptive) {
        window->last = sb_cell_between(cells.edge, window->first, window->last,
                                       cells.edge[window->last] - job->time);
    }
    int32_t first = window->first > method->margin ? window->first - method->margin : 0;
    window->last += method->margin;
    window->last = window->last < cells.cells ? window->last : cells.cells - 1;
    window->first = sb_cell_between(cells.edge, first, window->last, job->release);
    window->scratch = method->scratch;
}

static void load_cells(SbMultipliers *method, int32_t changes, double share) {
    for (const SbCellChange *change = method->change; change < method->change + changes; change++) {
        int32_t cell = change->cell;
        method->unclipped[cell] +=
            share * method->penalty * change->amount * method->per_width[cell];
        method->augmented[cell] = sb_max(method->unclipped[cell], 0);
    }
}

/* Returns the number of cells touched. */
static int32_t move_share(SbMultipliers *method, const SbCombination *convex, double weight,
                          SbColumn *from, SbColumn *to) {
    int32_t changes = sb_columns_difference(convex, from, to, method->grid.edge, method->change);
    double gain = weight * (last_time(convex, from) - last_time(convex, to));
    double curvature = 0;
    for (const SbCellChange *change = method->change; change < method->change + changes; change++) {
        gain -= method->augmented[change->cell] * change->amount;
        curvature += change->amount * change->amount * method->per_width[change->cell];
    }
    if (gain > 0) {
        curvature *= method->penalty;
        double share =
            gain < curvature * from->share ? sb_min(gain / curvature, from->share) : from->share;
        load_cells(method, changes, share);
        from->share -= share;
        to->share += share;
    }
    return changes;
}

static int32_t move_shares(SbMultipliers *method, SbCombination *convex, double weight) {
    SbColumn *end = convex->column + convex->columns;
    SbColumn *cheapest = convex->column;
    for (SbColumn *column = convex->column; column < end; column++) {
        cheapest = column->cost < cheapest->cost ? column : cheapest;
    }
    int32_t touched = 0;
    for (int step = 0; step < SHIFTS_A_STEP; step++) {
        SbColumn *highest = cheapest;
        for (SbColumn *column = convex->column; column < end; column++) {
            highest = column->cost > highest->cost ? column : highest;
        }
        if (highest == cheapest) {
            break;
        }
        touched += 8 + move_share(method, convex, weight, highest, cheapest);
        highest->cost = cheapest->cost;
    }
    sb_columns_tidy(convex);
    return touched;
}

/* One job's turn. Returns the work done. */
static double frank_wolfe_step(SbWork *work, SbMultipliers *method, int32_t index) {
    const SbGroupJob *job = &method->group->job[index];
    bool is_preemptive = method->group->is_preemptive;
    SbCombination *convex = &method->convex[index];
    SbPrices augmented = {method->grid.cells, method->grid.edge, method->augmented};
    SbWindow window = span_of(convex);
    double least = cost_columns(method, convex, &window, job->weight, augmented.price);
    widen(method, &window, job, convex->hint);
    convex->hint = NAN;
    SbPlacement best = is_preemptive ? sb_place_in_pieces(&augmented, job, &window)
                                     : sb_place_in_one_piece(&augmented, job, &window);
    double units =
        200 + 4.0 * convex->marks + (is_preemptive ? 30.0 : 12.0) * (window.last - window.first);
    if (best.cost < least * (1 - 1e-13) &&
        !sb_columns_add(work, convex, &augmented, job, &window, &best, is_preemptive)) {
        return units;
    }
    if (convex->columns == 1 && convex->column->share == 0) {
        convex->column->share = 1;
        load_cells(method,
                   sb_columns_difference(convex, &(SbColumn){0}, convex->column, augmented.edge,
                                         method->change),
                   1);
    }
    return convex->columns > 1 ? units + 6.0 * move_shares(method, convex, job->weight) : units;
}

/* Keeps a fading price from becoming a slow subnormal number. */
static double unless_negligible(const SbMultipliers *method, double price) {
    return price > 1e-12 * method->penalty ? price : 0;
}

static void move_prices(SbMultipliers *method) {
    double smoothing = fmax(LEAST_SMOOTHING, 4.0 / (double)(method->sweeps + 4));
    for (int32_t cell = 0; cell < method->grid.cells; cell++) {
        double step = STEP_SIZE * (method->augmented[cell] - method->grid.price[cell]);
        double price = unless_negligible(method, method->grid.price[cell] + step);
        double *averaged = &method->averaged[cell];
        method->grid.price[cell] = price;
        method->unclipped[cell] += step;
        method->augmented[cell] = sb_max(method->unclipped[cell], 0);
        *averaged = unless_negligible(method, *averaged + smoothing * (price - *averaged));
    }
}

/* Before a job has columns: its least cost in one piece, over a thinning sample of starts. */
static double first_cap(SbSubproblem *pricing, const SbGroupJob *job) {
    const SbPrices *prices = &pricing->prices;
    int32_t first = sb_cell_at(prices, job->release);
    double cap = INFINITY;
    for (int32_t cell = first; cell < prices->cells; cell += 1 + (cell - first) / 16) {
        SbPlacement placement =
            sb_place_in_one_piece(prices, job, &(SbWindow){.first = cell, .last = cell});
        cap = sb_min(cap, placement.cost);
        pricing->steps += 2 + 0.1 * (sb_cell_at(prices, placement.completion) - cell);
    }
    return cap * (1 + 1e-9);
}

/* Proves the bound of the averaged prices, and tells each job where else to look. */
static void evaluate_bound(SbWork *work, SbMultipliers *method, SbEffort *effort) {
    const SbGroup *group = method->group;
    SbPrices prices = {method->grid.cells, method->grid.edge, method->averaged};
    SbSubproblem pricing;
    SbSum values = {0};
    bool goes_on = sb_subproblem_open(work, &pricing, &prices, group->is_preemptive);
    int32_t index = 0;
    for (; goes_on && index < group->count; index++) {
        const SbGroupJob *job = &group->job[index];
        SbCombination *convex = &method->convex[index];
        SbWindow span = span_of(convex);
        pricing.steps = 0;
        double cap = convex->columns > 0
                         ? cost_columns(method, convex, &span, job->weight, prices.price)
                         : first_cap(&pricing, job);
        method->cap[index] = sb_max(cap, 0); /* cancellation can leave it below */
        SbJobValue value = sb_subproblem_solve(&pricing, job, method->cap[index], NULL);
        convex->hint = value.completion;
        sb_sum_add(&values, value.cost);
        goes_on = sb_spend(work, effort, 300 + (group->is_preemptive ? 20 : 10) * pricing.steps);
    }
    double bound = index == group->count ? sb_lagrangian_bound(&pricing, group, values.total) : 0;
    if (bound > method->bound) {
        method->bound = bound;
        memcpy(method->best_price, prices.price, prices.cells * sizeof(double));
        memcpy(method->best_cap, method->cap, group->count * sizeof(double));
    }
    SB_RELEASE(work, pricing.least, pricing.scratch);
}

void sb_multipliers_run(SbWork *work, SbMultipliers *method, SbEffort *effort, double enough) {
    int32_t count = method->group->count;
    if (method->sweeps == 0) {
        evaluate_bound(work, method, effort);
    }
    while (method->bound < enough && sb_spend(work, effort, 3.0 * method->grid.cells)) {
        for (int32_t k = 0; k < count; k++) {
            if (!sb_spend(work, effort, frank_wolfe_step(work, method, k))) {
                return;
            }
        }
        if (++method->sweeps > SETTLING_SWEEPS) {
            move_prices(method);
        }
        if (method->sweeps % SWEEPS_AN_EVALUATION == 0) {
            evaluate_bound(work, method, effort);
        }
    }
}

bool sb_multipliers_open(SbWork *work, SbMultipliers *method, const SbGroup *group,
                         double cells_a_job) {
    SbGrid grid = sb_grid(work, group, cells_a_job);
    *method = (SbMultipliers){.group = group,
                              .grid = grid,
                              .unclipped = SB_NEW(work, double, grid.cells),
                              .augmented = SB_NEW(work, double, grid.cells),
                              .averaged = SB_NEW(work, double, grid.cells),
                              .running_sum = SB_NEW(work, double, grid.cells),
                              .per_width = SB_NEW(work, double, grid.cells),
                              .scratch = SB_NEW(work, SbUsedTime, grid.cells + 2),
                              .change = SB_NEW(work, SbCellChange, grid.cells),
                              .convex = SB_ZEROED(work, SbCombination, group->count),
                              .margin = 1 + grid.cells / group->count,
                              .cap = SB_NEW(work, double, group->count),
                              .best_price = SB_NEW(work, double, grid.cells),
                              .best_cap = SB_NEW(work, double, group->count)};
    if (sb_failed(work)) {
        return false;
    }
    method->best = (SbPrices){grid.cells, grid.edge, method->best_price};
    for (int32_t k = 0; k < group->count; k++) {
        method->penalty += PENALTY * group->job[k].weight / group->count;
        method->convex[k].hint = NAN;
    }
    for (int32_t cell = 0; cell < grid.cells; cell++) {
        method->unclipped[cell] = grid.price[cell] - method->penalty;
        method->augmented[cell] = sb_max(method->unclipped[cell], 0);
        method->averaged[cell] = grid.price[cell];
        method->per_width[cell] = 1 / (grid.edge[cell + 1] - grid.edge[cell]);
    }
    return true;
}

void sb_multipliers_release(SbWork *work, const SbMultipliers *method) {
    for (int32_t k = 0; method->convex != NULL && k < method->group->count; k++) {
        SB_RELEASE(work, method->convex[k].column, method->convex[k].mark);
    }
    SB_RELEASE(work, method->grid.edge, method->grid.price, method->unclipped, method->augmented,
               method->averaged, method->running_sum, method->per_width, method->scratch,
               method->change, method->convex, method->cap, method->best_price, method->best_cap);
}
