#include "verify/orders/prices.h"

#include <math.h>
#include <string.h>

static const double STEPS_BETWEEN_LOOKS = 5e5;

bool sb_open_price_subproblem(SbWork *work, const SbOrdersModel *model, SbPriceGrid shape,
                              SbPriceSubproblem *subproblem) {
    int32_t cells = shape.cells;
    int64_t size = (int64_t)model->class_count * (cells + 1);
    *subproblem =
        (SbPriceSubproblem){.work = work,
                            .model = model,
                            .grid = {shape.width, cells, shape.is_sloped,
                                     SB_NEW(work, double, size), SB_NEW(work, double, size)},
                            .share = SB_NEW(work, double, model->member_count),
                            .costs = {.instance = model->instance,
                                      .grid = &subproblem->grid,
                                      .cost = SB_NEW(work, double, cells),
                                      .slope = SB_ZEROED(work, double, cells)},
                            .order_cost = SB_NEW(work, double, cells),
                            .order_slope = SB_NEW(work, double, cells)};
    if (model->is_preemptive) {
        subproblem->costs.speed_ups = SB_NEW(work, SbSpeedUp, SB_SPEED_UPS_PER_CELL * cells);
        subproblem->costs.machines = SB_NEW(work, SbJobMachine, model->class_count);
    }
    return !sb_failed(work);
}

void sb_set_orders_shares(SbPriceSubproblem *subproblem, const double *shares) {
    const SbOrdersModel *model = subproblem->model;
    for (int32_t job = 0; job < model->instance->job_count; job++) {
        double sum = 0;
        for (int64_t k = model->first_link[job]; k < model->first_link[job + 1]; k++) {
            int64_t member = model->link_member[k];
            subproblem->share[member] = shares == NULL ? 1 : sb_multiplier(shares[member]);
            sum += subproblem->share[member];
        }
        for (int64_t k = model->first_link[job]; sum > 0 && k < model->first_link[job + 1]; k++) {
            subproblem->share[model->link_member[k]] /= sum;
        }
    }
}

void sb_set_orders_prices(SbPriceSubproblem *subproblem, const double *prices) {
    SbPriceGrid *grid = &subproblem->grid;
    for (int32_t machine = 0; machine < subproblem->model->class_count; machine++) {
        int64_t row = sb_price_row(grid, machine);
        long double paid = 0;
        for (int32_t cell = 0; cell <= grid->cells; cell++) {
            grid->price[row + cell] = cell < grid->cells ? sb_multiplier(*prices++) : 0;
            if (cell > 0) {
                const double *price = &grid->price[row + cell];
                paid += grid->is_sloped ? (price[-1] + price[0]) / 2 : price[-1];
            }
            grid->paid[row + cell] = (double)paid;
        }
    }
    subproblem->costs.steps += 4.0 * subproblem->model->class_count * grid->cells;
}

/* Looks at the clock now and then, since one order may hold all the jobs. */
bool sb_cost_job(SbPriceSubproblem *subproblem, int32_t job, int32_t last) {
    SbJobCosts *costs = &subproblem->costs;
    int64_t looks = (int64_t)(costs->steps / STEPS_BETWEEN_LOOKS);
    bool is_fluid = subproblem->model->is_preemptive && !subproblem->grid.is_sloped;
    (is_fluid ? sb_fluid_costs : sb_single_piece_costs)(costs, job, last);
    return (int64_t)(costs->steps / STEPS_BETWEEN_LOOKS) == looks ||
           !sb_must_stop(subproblem->work);
}

static void add_up_costs(SbPriceSubproblem *subproblem, int32_t order, int32_t first) {
    const SbOrdersModel *model = subproblem->model;
    int32_t cells = subproblem->grid.cells;
    if (first == cells) {
        return;
    }
    memset(subproblem->order_cost, 0, (size_t)cells * sizeof(double));
    memset(subproblem->order_slope, 0, (size_t)cells * sizeof(double));
    for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
        double share = subproblem->share[k];
        if (share == 0) {
            continue;
        }
        if (!sb_cost_job(subproblem, model->member_job[k], cells - 1)) {
            return;
        }
        for (int32_t cell = first; cell < cells; cell++) {
            subproblem->order_cost[cell] += share * subproblem->costs.cost[cell];
            subproblem->order_slope[cell] += share * subproblem->costs.slope[cell];
        }
    }
}

/* Within a cell the total is at least linear in the end, so one of the cell's ends is least. */
static SbOrderChoice choose_flat_end(SbPriceSubproblem *subproblem, int32_t order) {
    const SbOrdersModel *model = subproblem->model;
    const SbPriceGrid *grid = &subproblem->grid;
    double weight = model->weight[order];
    double earliest = model->order_earliest[order];
    /* Without preemption, whole times have an optimal schedule with whole ends. */
    double tick = !model->is_preemptive && model->has_whole_times && grid->width >= 1 ? 1 : 0;
    double after = fmax(earliest, grid->cells * grid->width + tick);
    SbOrderChoice best = {weight * after, after, grid->cells, 0};
    int32_t first = sb_cell_of_end(grid, earliest);
    add_up_costs(subproblem, order, first);
    for (int32_t cell = first; cell < grid->cells; cell++) {
        double late = (cell + 1) * grid->width;
        double early = cell == first ? earliest : cell * grid->width + tick;
        /* Two sums of positive terms: a difference would lose an early end beside a wide cell. */
        double at_late = weight * late + subproblem->order_cost[cell];
        double at_early = weight * early + subproblem->order_cost[cell] +
                          (late - early) / grid->width * subproblem->order_slope[cell];
        if (at_early < at_late && at_early < best.total) {
            best =
                (SbOrderChoice){at_early, early, cell - (model->is_preemptive && cell > first), 0};
        } else if (at_late < best.total) {
            best = (SbOrderChoice){at_late, late, cell, 0};
        }
    }

    return best;
}

/* Within a cell the total is concave in the end, so it is least at its earliest or on the grid. */
static SbOrderChoice choose_sloped_end(SbPriceSubproblem *subproblem, int32_t order) {
    const SbPriceGrid *grid = &subproblem->grid;
    double weight = subproblem->model->weight[order];
    double earliest = subproblem->model->order_earliest[order];
    double after = fmax(earliest, grid->cells * grid->width);
    SbOrderChoice best = {weight * after, after, grid->cells, 0};
    int32_t first = sb_cell_of(grid, earliest);
    add_up_costs(subproblem, order, first);
    for (int32_t cell = first; cell < grid->cells; cell++) {
        double end = cell == first ? earliest : cell * grid->width;
        double blend = end / grid->width - cell;
        double next_cost = cell + 1 < grid->cells ? subproblem->order_cost[cell + 1] : 0;
        double total =
            weight * end + (1 - blend) * subproblem->order_cost[cell] + blend * next_cost;
        best = total < best.total ? (SbOrderChoice){total, end, cell, blend} : best;
    }

    return best;
}

SbOrderChoice sb_choose_order_end(SbPriceSubproblem *subproblem, int32_t order) {
    subproblem->costs.steps += 30 + 2 * subproblem->grid.cells;
    return (subproblem->grid.is_sloped ? choose_sloped_end : choose_flat_end)(subproblem, order);
}

long double sb_price_of_all_time(const SbPriceSubproblem *subproblem) {
    long double total = 0;
    for (int32_t machine = 0; machine < subproblem->model->class_count; machine++) {
        total += subproblem->grid
                     .paid[sb_price_row(&subproblem->grid, machine) + subproblem->grid.cells];
    }
    return total * subproblem->model->class_size;
}

double sb_orders_price_bound(const SbPriceSubproblem *subproblem, long double total) {
    const SbOrdersModel *model = subproblem->model;

    /* A job's cost comes from a few differences for each cell, of numbers no larger than the price
     * of all time. */
    double terms =
        8.0 * subproblem->grid.cells * (model->is_preemptive ? SB_SPEED_UPS_PER_CELL : 1);
    return sb_orders_safe_difference(total, sb_price_of_all_time(subproblem),
                                     terms * (double)model->member_count);
}

double sb_derive_orders_prices(SbWork *work, const SbOrdersModel *model, const double *values,
                               size_t count) {
    if (count < 3 || !sb_is_grid_width(values[0]) || !sb_is_count(values[1], SB_MAX_CELLS) ||
        (values[2] != 0 && values[2] != 1)) {
        return sb_fail(work, SB_FAULT, "it describes no grid");
    }
    size_t prices = (size_t)model->class_count * (size_t)values[1];
    size_t shares = sb_has_shared_jobs(model) ? (size_t)model->member_count : 0;
    if (count != 3 + prices + shares) {
        return sb_fail(work, SB_FAULT, "it has the wrong number of prices and shares");
    }
    SbPriceSubproblem subproblem;
    SbPriceGrid shape = {
        .width = values[0], .cells = (int32_t)values[1], .is_sloped = values[2] != 0};
    if (!sb_open_price_subproblem(work, model, shape, &subproblem)) {
        return 0;
    }
    sb_set_orders_prices(&subproblem, values + 3);
    sb_set_orders_shares(&subproblem, shares > 0 ? values + 3 + prices : NULL);
    long double total = 0;
    for (int32_t order = 0; order < model->order_count && !sb_failed(work); order++) {
        total += sb_choose_order_end(&subproblem, order).total;
    }
    return sb_orders_price_bound(&subproblem, total);
}
