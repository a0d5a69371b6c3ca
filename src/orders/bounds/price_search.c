/* Finds prices for the bound of verify/orders/prices.h. They rise where the orders buy a cell more
 * than once, and move to a finer grid whenever the effort can pay for that. Among very many orders
 * a sample steers the prices, and all are asked only to prove the bound and to make a schedule. */
#include <string.h>

#include "orders/bounds/price_grids.h"
#include "orders/plan/construct.h"
#include "orders/plan/priced.h"

/* The steps that the effort must buy to start at all, that each grid gets, and that the effort must
 * buy on the next grid. */
enum { FEWEST_STEPS = 4, STEPS_ON_A_GRID = 15, STEPS_TO_REFINE = 25 };
enum { STEPS_BETWEEN_PLANS = 7, AMPLE_STEPS = 150 };

/* The least that a sample holds. */
enum { SAMPLE_ORDERS = 1500, SAMPLE_JOBS_FOR_A_MACHINE = 1000 };

static const double SHARE_RATE = 0.05;

/* Moves each shared job's bill towards the order for which it is highest. */
static void move_shares(const SbOrderBook *book, SbPriceSearch *search) {
    const double *bill = search->demand.job_bill;
    for (int32_t job = 0; job < book->instance->job_count; job++) {
        double highest = 0;
        for (int64_t k = book->first_link[job]; k < book->first_link[job + 1]; k++) {
            highest = bill[book->link_member[k]] > highest ? bill[book->link_member[k]] : highest;
        }
        for (int64_t k = book->first_link[job]; highest > 0 && k < book->first_link[job + 1]; k++) {
            int64_t member = book->link_member[k];
            search->shares[member] =
                1e-6 + search->market.share[member] * (1 + SHARE_RATE * bill[member] / highest);
        }
    }
}

static void keep_bound(SbOrdersProgress *progress, const SbPriceSearch *search, double bound) {
    const SbOrderBook *book = progress->book;
    size_t prices = search->ascent.size;
    size_t shares = sb_has_shared_jobs(book) ? (size_t)book->member_count : 0;
    double *values = sb_orders_raise_bound(progress, bound, SB_ORDERS_PRICES, 3 + prices + shares);
    if (values != NULL) {
        values[0] = search->market.grid.width;
        values[1] = search->market.grid.cells;
        values[2] = search->market.grid.is_sloped;
        memcpy(values + 3, search->ascent.point, prices * sizeof *values);
        memcpy(values + 3 + prices, search->shares, shares * sizeof *values);
    }
}

/* Lets every order choose, and keeps the bound. */
static double ask_all_orders(SbOrdersProgress *progress, SbPriceSearch *search) {
    sb_set_orders_prices(&search->market, search->ascent.point);
    double bound = sb_orders_market_bound(&search->market, &search->demand);
    keep_bound(progress, search, bound);
    return bound;
}

static void ascend(SbPriceSearch *search, double value, double target) {
    const SbPriceGrid *grid = &search->market.grid;
    double *gradient = search->ascent.gradient;
    for (int32_t machine = 0; machine < search->market.book->instance->machine_count; machine++) {
        const double *usage = search->demand.usage + sb_price_row(grid, machine);
        for (int32_t cell = 0; cell < grid->cells; cell++) {
            *gradient++ = search->stride * usage[cell] - (cell == 0 && grid->is_sloped ? 0.5 : 1);
        }
    }
    sb_orders_ascend(&search->ascent, value, target);
    search->market.costs.steps += 20.0 * (double)search->ascent.size;
}

static void offer_priced_plan(SbOrdersProgress *progress, SbPriceSearch *search) {
    sb_set_orders_prices(&search->market, search->ascent.centre);
    sb_construct_priced_plan(progress->work, progress->book, &search->market.grid, search->mean_end,
                             &progress->trial, &progress->best);
    search->market.costs.steps += 2 * sb_orders_pass_units(progress->book);
}

static void take_step(SbOrdersProgress *progress, SbPriceSearch *search) {
    const SbOrderBook *book = progress->book;
    double bound = ask_all_orders(progress, search);
    if (sb_failed(progress->work)) {
        return;
    }
    ascend(search, bound, sb_orders_least_cost(progress));
    for (int32_t order = 0; order < book->order_count; order++) {
        search->mean_end[order] +=
            search->ascent.mix * (search->demand.order_end[order] - search->mean_end[order]);
    }
    if (sb_has_shared_jobs(book)) {
        move_shares(book, search);
        sb_set_orders_shares(&search->market, search->shares);
    }
    if (search->ascent.steps % STEPS_BETWEEN_PLANS == 0) {
        offer_priced_plan(progress, search);
    }
}

/* The estimate may be above the schedule's cost, which then is no target. */
static void take_sample_step(SbOrdersProgress *progress, SbPriceSearch *search) {
    sb_set_orders_prices(&search->market, search->ascent.point);
    double value = sb_orders_market_estimate(&search->market, search->stride, &search->demand);
    ascend(search, value,
           fmax(sb_orders_least_cost(progress), 1.05 * fmax(value, search->ascent.value)));
}

/* Keeps to grids on which asking all orders costs at most `units`. */
static void climb(SbOrdersProgress *progress, SbPriceSearch *search, SbEffort *effort,
                  double units) {
    do {
        SbPriceGrid shape = sb_next_price_grid(progress->book, search);
        double next_units = sb_price_step_units(progress->book, shape.cells, shape.is_sloped);
        bool has_converged = sb_orders_ascent_has_converged(&search->ascent);
        bool is_ripe =
            search->ascent.steps >= STEPS_ON_A_GRID &&
            sb_orders_units_left(effort) >= STEPS_TO_REFINE * next_units / search->stride;
        if ((has_converged || is_ripe) && shape.cells > 0 && next_units <= units) {
            sb_refine_price_grid(progress, search, shape);
        } else if (has_converged) {
            search->is_done = search->stride == 1;
            break;
        }
        search->market.costs.steps = 0;
        if (search->is_open) {
            (search->stride > 1 ? take_sample_step : take_step)(progress, search);
        }
    } while (sb_spend(progress->work, effort, search->market.costs.steps) &&
             !sb_orders_are_settled(progress));
}

/* Without release dates, a list schedule keeps the machines more level. */
static void offer_plans(SbOrdersProgress *progress, SbPriceSearch *search, SbEffort *effort) {
    if (sb_orders_are_settled(progress)) {
        return;
    }
    offer_priced_plan(progress, search);
    if (!progress->book->has_release_dates) {
        SbListRule rule = {search->mean_end, &search->market.grid, 0.5};
        sb_construct_orders_plan(progress->work, progress->book, rule, &progress->trial,
                                 &progress->best);
    }
    sb_spend(progress->work, effort, 3 * sb_orders_pass_units(progress->book));
}

/* A better schedule divides the shared jobs better, so a second turn still gains. */
static void climb_on_sample(SbOrdersProgress *progress, SbPriceSearch *search, SbEffort *effort) {
    SbOrdersAscent *ascent = &search->ascent;
    double units = sb_orders_units_left(effort) / FEWEST_STEPS;
    for (int turn = 0; turn < 2 && sb_orders_units_left(effort) >= 2 * units; turn++) {
        SbEffort part = sb_effort_part(effort, 0.25);
        climb(progress, search, &part, turn == 0 ? units / 2 : units);
        sb_effort_join(progress->work, effort, &part);
        if (sb_orders_are_settled(progress)) {
            return;
        }
        memcpy(ascent->point, ascent->centre, ascent->size * sizeof *ascent->point);
        search->market.costs.steps = 0;
        ask_all_orders(progress, search);
        sb_spend(progress->work, effort, search->market.costs.steps);
        memcpy(search->mean_end, search->demand.order_end,
               (size_t)progress->book->order_count * sizeof *search->mean_end);
        offer_plans(progress, search, effort);
        sb_share_bills_by_schedule(progress, search);
        ascent->value = -INFINITY;
    }
}

/* 1 if the effort buys enough steps with all orders. */
static int32_t stride_for(const SbOrderBook *book, double units) {
    double most = fmin(book->order_count / (double)SAMPLE_ORDERS,
                       book->counted_jobs / (SAMPLE_JOBS_FOR_A_MACHINE * sb_busy_machines(book)));
    return most >= 3 && units < AMPLE_STEPS * sb_price_step_units(book, 64, true) ? (int32_t)most
                                                                                  : 1;
}

void sb_search_orders_prices(SbOrdersProgress *progress, SbPriceSearch *search, SbEffort *effort) {
    double units = sb_orders_units_left(effort);
    if (!search->is_open && !sb_open_price_search(progress, search, units / FEWEST_STEPS)) {
        return;
    }
    int32_t stride = stride_for(progress->book, units);
    /* Values from different samples cannot be compared. */
    search->ascent.value = stride == search->stride ? search->ascent.value : -INFINITY;
    search->stride = stride;
    if (stride > 1) {
        climb_on_sample(progress, search, effort);
    } else {
        climb(progress, search, effort, INFINITY);
        offer_plans(progress, search, effort);
    }
}
