/* Finds prices for verify/orders/prices.h by the volume algorithm. They rise where the orders buy a
 * cell more than once, and move to a finer grid whenever the effort can pay for that. Among very
 * many orders a sample steers the prices, and all are asked only to prove the bound and to make a
 * schedule. */
#include <string.h>

#include "orders/bounds/price_grids.h"

/* The steps that the effort must buy to start at all, that each grid gets, and that the effort must
 * buy on the next grid. */
enum { FEWEST_STEPS = 4, STEPS_ON_A_GRID = 15, STEPS_TO_REFINE = 25 };
enum { STEPS_BETWEEN_PLANS = 7, AMPLE_STEPS = 150 };

/* The least that a sample holds. */
enum { SAMPLE_ORDERS = 1500, SAMPLE_JOBS_FOR_A_MACHINE = 1000 };

static const double SHARE_RATE = 0.05;

/* Moves each shared job's cost towards the order for which it is highest. */
static void move_shares(const SbOrdersModel *model, SbPriceSearch *search) {
    const double *cost = search->job_cost;
    for (int32_t job = 0; job < model->instance->job_count; job++) {
        double highest = 0;
        for (int64_t k = model->first_link[job]; k < model->first_link[job + 1]; k++) {
            highest = sb_max(cost[model->link_member[k]], highest);
        }
        for (int64_t k = model->first_link[job]; highest > 0 && k < model->first_link[job + 1];
             k++) {
            int64_t member = model->link_member[k];
            search->shares[member] =
                1e-6 + search->subproblem.share[member] * (1 + SHARE_RATE * cost[member] / highest);
        }
    }
}

static void keep_bound(SbOrdersRun *run, const SbPriceSearch *search, double bound) {
    const SbOrdersModel *model = run->model;
    size_t prices = search->volume.count;
    size_t shares = sb_has_shared_jobs(model) ? (size_t)model->member_count : 0;
    double *values = sb_incumbent_raise(
        &run->incumbent, bound, SB_ORDERS_KIND(model, SB_ORDERS_PRICES), 3 + prices + shares);
    if (values != NULL) {
        values[0] = search->subproblem.grid.width;
        values[1] = search->subproblem.grid.cells;
        values[2] = search->subproblem.grid.is_sloped;
        memcpy(values + 3, search->volume.trial, prices * sizeof *values);
        memcpy(values + 3 + prices, search->shares, shares * sizeof *values);
    }
}

/* Lets every order choose, and keeps the bound. */
static double ask_all_orders(SbOrdersRun *run, SbPriceSearch *search) {
    sb_set_orders_prices(&search->subproblem, search->volume.trial);
    double bound = sb_orders_price_bound(&search->subproblem, sb_find_demand(search, 1));
    search->bound = fmax(bound, search->bound);
    keep_bound(run, search, bound);
    return bound;
}

static void step_prices(SbPriceSearch *search, double value, double target) {
    const SbPriceGrid *grid = &search->subproblem.grid;
    const SbOrdersModel *model = search->subproblem.model;
    double *gradient = search->volume.gradient;
    for (int32_t machine = 0; machine < model->class_count; machine++) {
        const double *usage = search->usage + sb_price_row(grid, machine);
        for (int32_t cell = 0; cell < grid->cells; cell++) {
            *gradient++ = search->stride * usage[cell] -
                          model->class_size * (cell == 0 && grid->is_sloped ? 0.5 : 1);
        }
    }
    sb_volume_step(&search->volume, value, target);
    search->subproblem.costs.steps += 20.0 * (double)search->volume.count;
}

static void offer_priced_plan(SbOrdersRun *run, SbPriceSearch *search) {
    sb_set_orders_prices(&search->subproblem, search->volume.centre);
    sb_offer_priced_schedule(run, &search->subproblem.grid, search->mean_end);
    search->subproblem.costs.steps += 2 * sb_orders_pass_units(run->model);
}

static void take_step(SbOrdersRun *run, SbPriceSearch *search) {
    const SbOrdersModel *model = run->model;
    double bound = ask_all_orders(run, search);
    if (sb_failed(run->work)) {
        return;
    }
    step_prices(search, bound, run->incumbent.cost);
    for (int32_t order = 0; order < model->order_count; order++) {
        search->mean_end[order] +=
            search->volume.blend * (search->order_end[order] - search->mean_end[order]);
    }
    if (sb_has_shared_jobs(model)) {
        move_shares(model, search);
        sb_set_orders_shares(&search->subproblem, search->shares);
    }
    if (search->volume.steps % STEPS_BETWEEN_PLANS == 0) {
        offer_priced_plan(run, search);
    }
}

/* The estimate may be above the schedule's cost, which then is no target. */
static void take_sample_step(SbOrdersRun *run, SbPriceSearch *search) {
    sb_set_orders_prices(&search->subproblem, search->volume.trial);
    double value = (double)(search->stride * sb_find_demand(search, search->stride) -
                            sb_price_of_all_time(&search->subproblem));
    step_prices(search, value, fmax(run->incumbent.cost, 1.05 * fmax(value, search->volume.value)));
}

/* Keeps to grids on which asking all orders costs at most `units`. */
static void ascend(SbOrdersRun *run, SbPriceSearch *search, SbEffort *effort, double units) {
    do {
        SbPriceGrid shape = sb_next_price_grid(run->model, search);
        double next_units = sb_price_step_units(run->model, shape.cells, shape.is_sloped);
        bool has_converged = sb_volume_has_converged(&search->volume);
        bool is_ripe = search->volume.steps >= STEPS_ON_A_GRID &&
                       sb_effort_left(effort) >= STEPS_TO_REFINE * next_units / search->stride;
        if ((has_converged || is_ripe) && shape.cells > 0 && next_units <= units) {
            sb_refine_price_grid(run, search, shape);
        } else if (has_converged) {
            search->is_done = search->stride == 1;
            break;
        }
        search->subproblem.costs.steps = 0;
        if (search->is_open) {
            (search->stride > 1 ? take_sample_step : take_step)(run, search);
        }
    } while (sb_spend(run->work, effort, search->subproblem.costs.steps) &&
             !sb_incumbent_is_final(&run->incumbent));
}

/* Without release dates, a list schedule keeps the machines more level. */
static void offer_plans(SbOrdersRun *run, SbPriceSearch *search, SbEffort *effort) {
    if (sb_incumbent_is_final(&run->incumbent)) {
        return;
    }
    offer_priced_plan(run, search);
    if (!run->model->has_release_dates) {
        SbListRule rule = {search->mean_end, &search->subproblem.grid, 0.5, 0};
        sb_offer_list_schedule(run, rule);
    }
    sb_spend(run->work, effort, 3 * sb_orders_pass_units(run->model));
}

/* A better schedule divides the shared jobs better, so a second turn still gains. */
static void ascend_on_sample(SbOrdersRun *run, SbPriceSearch *search, SbEffort *effort) {
    SbVolume *volume = &search->volume;
    double units = sb_effort_left(effort) / FEWEST_STEPS;
    for (int turn = 0; turn < 2 && sb_effort_left(effort) >= 2 * units; turn++) {
        SbEffort part = sb_effort_part(effort, 0.25);
        ascend(run, search, &part, turn == 0 ? units / 2 : units);
        sb_effort_join(run->work, effort, &part);
        if (sb_incumbent_is_final(&run->incumbent)) {
            return;
        }
        memcpy(volume->trial, volume->centre, volume->count * sizeof *volume->trial);
        search->subproblem.costs.steps = 0;
        ask_all_orders(run, search);
        sb_spend(run->work, effort, search->subproblem.costs.steps);
        memcpy(search->mean_end, search->order_end,
               (size_t)run->model->order_count * sizeof *search->mean_end);
        offer_plans(run, search, effort);
        sb_share_costs_by_schedule(run, search);
        volume->value = -INFINITY;
    }
}

/* 1 if the effort buys enough steps with all orders. */
static int32_t stride_for(const SbOrdersModel *model, double units) {
    double most = fmin(model->order_count / (double)SAMPLE_ORDERS,
                       model->counted_jobs / (SAMPLE_JOBS_FOR_A_MACHINE *
                                              fmin(model->class_count, model->counted_jobs)));
    return most >= 3 && units < AMPLE_STEPS * sb_price_step_units(model, 64, true) ? (int32_t)most
                                                                                   : 1;
}

void sb_search_orders_prices(SbOrdersRun *run, SbPriceSearch *search, SbEffort *effort) {
    double units = sb_effort_left(effort);
    if (!search->is_open && !sb_open_price_search(run, search, units / FEWEST_STEPS)) {
        return;
    }
    int32_t stride = stride_for(run->model, units);
    /* Values from different samples cannot be compared. */
    search->volume.value = stride == search->stride ? search->volume.value : -INFINITY;
    search->stride = stride;
    if (stride > 1) {
        ascend_on_sample(run, search, effort);
    } else {
        ascend(run, search, effort, INFINITY);
        offer_plans(run, search, effort);
    }
}
