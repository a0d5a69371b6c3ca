/* The subgradient of the price bound: the machine time that the orders' cheapest choices take. */
#include <string.h>

#include "orders/bounds/price_grids.h"
#include "verify/orders/windows.h"

/* The cheapest of a pair's windows that end in the cell. Sets its start, in cells. */
static double cheapest_window(const SbWindows *windows, int32_t cell, double *start) {
    double early = sb_starting_on_grid(windows, cell);
    double late = sb_ending_on_grid(windows, cell);
    double least = sb_min(early, late);
    *start = cell - windows->span + (early <= late ? 0 : 1 - windows->rest);
    if (cell == windows->first && sb_starting_at_release(windows) < least) {
        *start = windows->release;
        return sb_starting_at_release(windows);
    }
    return least;
}

static void use_window(const SbJobCosts *costs, int32_t job, int32_t cell, double share,
                       double *usage) {
    const SbInstance *instance = costs->instance;
    double least = INFINITY;
    double start = 0;
    double end = 0;
    double *row = usage;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        SbWindows windows = sb_windows_of(instance, costs->grid, pair);
        double from = 0;
        double price = windows.first <= cell ? cheapest_window(&windows, cell, &from) : INFINITY;
        if (price < least) {
            least = price;
            start = from;
            end = from + windows.span + windows.rest;
            row = usage + (windows.price - costs->grid->price);
        }
    }
    for (int32_t k = (int32_t)start; k <= cell && k < end; k++) {
        row[k] += share * (sb_min(end, k + 1) - sb_max(start, k));
    }
}

static void use_spot(const SbJobCosts *costs, int32_t job, int32_t cell, double share,
                     double *usage) {
    const SbInstance *instance = costs->instance;
    const SbPriceGrid *grid = costs->grid;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        int64_t at = sb_price_row(grid, instance->pair_machine[pair]) + cell;
        double cells = instance->pair_time[pair] / grid->width;
        if (cells * grid->price[at] == costs->cost[cell] &&
            sb_cell_of(grid, instance->pair_release[pair]) <= cell) {
            usage[at] += share * cells;
            return;
        }
    }
}

void sb_use_cheapest_place(const SbJobCosts *costs, int32_t job, int32_t cell, double share,
                           double *usage) {
    while (cell > 0 && costs->cost[cell - 1] == costs->cost[cell]) {
        cell--;
    }
    (costs->grid->is_sloped ? use_spot : use_window)(costs, job, cell, share, usage);
}

static void use_speed_ups(const SbJobCosts *costs, double share, double *usage) {
    for (int32_t k = costs->dearest; k < costs->count; k++) {
        const SbSpeedUp *step = &costs->speed_ups[k];
        double used = share * step->work / step->reach;
        usage[step->to] += used;
        if (step->from >= 0) {
            usage[step->from] -= used;
        }
    }
}

/* Adds a part of the member's cheapest way to end by the cell. */
static void add_member(SbPriceSearch *search, int64_t member, int32_t cell, double part) {
    SbPriceSubproblem *subproblem = &search->subproblem;
    const SbJobCosts *costs = &subproblem->costs;
    int32_t job = subproblem->model->member_job[member];
    if (part == 0 || cell >= subproblem->grid.cells || !sb_cost_job(subproblem, job, cell)) {
        return;
    }
    search->job_cost[member] += isfinite(costs->cost[cell]) ? part * costs->cost[cell] : 0;
    double share = part * subproblem->share[member];
    if (subproblem->model->is_preemptive && !subproblem->grid.is_sloped) {
        use_speed_ups(costs, share, search->usage);
        return;
    }
    sb_use_cheapest_place(costs, job, cell, share, search->usage);
}

long double sb_find_demand(SbPriceSearch *search, int32_t stride) {
    SbPriceSubproblem *subproblem = &search->subproblem;
    const SbOrdersModel *model = subproblem->model;
    memset(search->usage, 0,
           (size_t)sb_price_row(&subproblem->grid, model->class_count) * sizeof(double));
    SbRandom random = sb_random(0, 0);
    long double total = 0;
    for (int32_t group = 0; group < model->order_count / stride && !sb_failed(subproblem->work);
         group++) {
        /* At an irregular place, since inputs may be periodic. */
        int32_t order = group * stride + (int32_t)sb_random_below(&random, stride);
        SbOrderChoice choice = sb_choose_order_end(subproblem, order);
        total += choice.total;
        search->order_end[order] = choice.end;
        for (int64_t k = model->first_member[order];
             k < model->first_member[order + 1] && !sb_failed(subproblem->work); k++) {
            search->job_cost[k] = 0;
            add_member(search, k, choice.cell, 1 - choice.blend);
            add_member(search, k, choice.cell + 1, choice.blend);
        }
    }
    return total;
}
